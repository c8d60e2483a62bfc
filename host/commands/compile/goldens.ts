/** Golden vectors for generated self-tests: a few calls, with what Node makes of them. */
import type { Signature } from "../../../compiler/interface.js";
import type { Range } from "../../../compiler/range.js";
import type { Golden } from "../../../targets/c/selftest.js";
import { isArray, type Call } from "../../engines/engine.js";
import { nodeEngine } from "../../engines/node.js";
import { Random } from "../../math/random.js";
import type { Subject } from "../../families/subject.js";
import { traceInNode } from "../../engines/calls/reference.js";
import { makeCalls } from "../../engines/calls/vectors.js";
import { setsLength } from "../../../compiler/interface.js";

/** Generated calls stop being added once the vectors hold this many words. */
const MOST_WORDS = 8192;

/** An RTL simulator runs some ten thousand times slower than C. */
const RTL = { callsEach: 2, freeLength: 24 };

export function goldensOf({ compiled }: Subject, calls: readonly Call[]): Golden[] {
  const traced = traceInNode(nodeEngine(compiled.interface, compiled.instantiate()), calls);
  return traced.map(({ name, args, result, state }, i) => ({
    name,
    before: calls[i].args,
    after: args,
    result,
    state,
  }));
}

export function goldensFor(subject: Subject): Golden[] {
  const random = new Random(1);
  const calls = subject.typicalCalls?.(random) ?? [];
  let words = 0;
  for (const call of makeCalls(subject.compiled.interface, random, { count: 48, allowsInPlace: false })) {
    const size = call.args.reduce<number>((sum, arg) => sum + (isArray(arg) ? arg.length : 1), 0);
    if (words + size > MOST_WORDS && calls.some(({ name }) => name === call.name)) continue;
    words += size;
    calls.push(call);
  }
  return goldensOf(subject, calls);
}

/** The same entry point with its varying lengths held short, and not empty where they need not be. */
function shortened(signature: Signature): Signature {
  const short = ({ lo, hi }: Range): Range => ({
    lo: Math.max(lo, Math.min(hi, 3)),
    hi: Math.min(hi, Math.max(lo, RTL.freeLength)),
  });
  const params = signature.params.map((param, i) => {
    if (param.length?.kind === "free")
      return { ...param, length: { ...param.length, range: short(param.length.range) } };
    return !param.length && setsLength(signature, i) ? { ...param, range: short(param.range) } : param;
  });
  return { ...signature, params };
}

/** Calls few and small enough for an RTL simulator: the typical ones, then `count` more, or two of each entry point. */
export function callsForRtl({ compiled, typicalCalls }: Subject, seed = 1, count?: number): Call[] {
  const random = new Random(seed);
  const typical = typicalCalls?.(random) ?? [];
  const signatures = compiled.interface.signatures.map(shortened);
  const wanted = Math.max(count ?? RTL.callsEach * signatures.length, signatures.length);
  const made = makeCalls({ ...compiled.interface, signatures }, random, {
    count: wanted,
    allowsInPlace: false,
  });
  return [...typical, ...made.slice(0, wanted)];
}
