/** Runs calls on an engine, and finds the first value in which two runs differ. */
import type { KernelInterface } from "../../../compiler/interface.js";
import { copyCall, isArray, type Call, type Engine, type Outcome } from "../engine.js";

/** Each call with its arrays as the kernel left them, and its outcome. */
export type Trace = readonly (Call & Outcome)[];

export interface Difference {
  /** Counted from 1. */
  readonly call: number;
  readonly entry: string;
  /** Such as "result", "x[3]" or "state.line[0]". */
  readonly where: string;
  readonly expected: number;
  readonly actual: number;
}

export function trace(engine: Engine, calls: readonly Call[]): Trace {
  const copies = calls.map(copyCall);
  return engine.run(copies, { state: true }).map((outcome, i) => ({ ...copies[i], ...outcome }));
}

export function firstDifference(
  kernel: KernelInterface,
  expected: Trace,
  actual: Trace,
): Difference | undefined {
  for (const [number, wanted] of expected.entries()) {
    const got = actual[number];
    const { params } = kernel.signatures.find(({ name }) => name === wanted.name)!;
    const values = [
      { name: "result", indexed: false, pair: [[Number(wanted.result ?? 0)], [Number(got.result ?? 0)]] },
      ...wanted.args.flatMap((arg, i) =>
        isArray(arg) ? [{ name: params[i].name, indexed: true, pair: [arg, got.args[i] as typeof arg] }] : [],
      ),
      ...kernel.state.map(({ name, length }, i) => ({
        name: `state.${name}`,
        indexed: length !== undefined,
        pair: [wanted.state![i], got.state![i]],
      })),
    ];
    for (const { name, indexed, pair } of values) {
      const [a, b] = pair;
      for (let i = 0; i < a.length; i++) {
        if (a[i] !== b[i])
          return {
            call: number + 1,
            entry: wanted.name,
            where: indexed ? `${name}[${i}]` : name,
            expected: a[i],
            actual: b[i],
          };
      }
    }
  }
  return undefined;
}

export function describeDifference({ call, entry, where, expected, actual }: Difference): string {
  return `call ${call}, ${entry}: ${where} is ${actual}, but Node gives ${expected}`;
}
