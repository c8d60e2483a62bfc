/** Measures each entry point of any kernel, on inputs made from its types and contracts. */
import {
  setsLength,
  type KernelInterface,
  type Parameter,
  type Signature,
} from "../../../compiler/interface.js";
import { exactly, type Range } from "../../../compiler/range.js";
import { isArray, type Call } from "../../engines/engine.js";
import { Random } from "../../math/random.js";
import type { Subject } from "../../families/subject.js";
import { DoesNotFit } from "../../engines/fit.js";
import { fittingCalls } from "../verify/fit.js";
import { makeCalls } from "../../engines/calls/vectors.js";
import { measuring, totalWork, type Conditions } from "../../engines/measuring/measure.js";
import { compared, costOf, type BenchRow } from "../../engines/measuring/row.js";

/** A mean says little unless every call has arrays of one length. */
function withLength(signature: Signature, length: number): Signature {
  const nearest = ({ lo, hi }: Range): Range => exactly(Math.min(hi, Math.max(lo, length)));
  const fix = (param: Parameter, i: number): Parameter => {
    if (param.length?.kind === "free")
      return { ...param, length: { kind: "free", range: nearest(param.length.range) } };
    return setsLength(signature, i) && !param.length ? { ...param, range: nearest(param.range) } : param;
  };
  return { ...signature, params: signature.params.map(fix) };
}

function describe({ name, args }: Call): string {
  const longest = Math.max(0, ...args.filter(isArray).map(({ length }) => length));
  return longest > 0 ? `${name}, ${longest} elements` : name;
}

/** `length` is for arrays whose length is the caller's choice. */
export function benchOwn(kernel: string, subject: Subject, conditions: Conditions, length = 256): BenchRow[] {
  const { cpu, trials = 100 } = conditions;
  const whole: KernelInterface = subject.compiled.interface;
  const groups = whole.signatures.map((signature) => {
    const one = { ...whole, signatures: [withLength(signature, length)] };
    const made = makeCalls(one, new Random(1), { count: trials, allowsInPlace: false }).slice(0, trials);
    const calls = fittingCalls(subject, made, cpu);
    if (calls.length === 0)
      throw new DoesNotFit(cpu, `the arrays of ${describe(made[0])}, are too long. Try --length`);
    return calls;
  });
  return measuring(
    subject.compiled,
    conditions,
    (engine) => totalWork(engine.run(groups.flatMap((calls) => calls.slice(0, 8)))),
    (measure) =>
      groups.map((calls): BenchRow => {
        const { outcomes, facts } = measure(calls);
        return {
          kernel,
          case: describe(calls[0]),
          ...compared(costOf(outcomes.map(({ work }) => work!))),
          accuracyUnit: null,
          oursAccuracy: null,
          trials: calls.length,
          ...facts,
        };
      }),
  );
}
