/** Golden vectors for generated self-tests: a few calls, with what Node makes of them. */
import type { Golden } from "../../targets/c/selftest.js";
import { isArray } from "../engines/engine.js";
import { nodeEngine } from "../engines/node.js";
import { Random } from "../numeric/random.js";
import type { Subject } from "../subject.js";
import { makeCalls } from "../verify/vectors.js";
import { traceInNode } from "../verify/verify.js";

/** Generated calls stop being added once the vectors hold this many words. */
const MOST_WORDS = 8192;

export function goldensFor({ compiled, typicalCalls }: Subject): Golden[] {
  const random = new Random(1);
  const calls = typicalCalls?.(random) ?? [];
  let words = 0;
  for (const call of makeCalls(compiled.interface, random, { count: 48, allowsInPlace: false })) {
    const size = call.args.reduce<number>((sum, arg) => sum + (isArray(arg) ? arg.length : 1), 0);
    if (words + size > MOST_WORDS && calls.some(({ name }) => name === call.name)) continue;
    words += size;
    calls.push(call);
  }
  const traced = traceInNode(nodeEngine(compiled.interface, compiled.instantiate()), calls);
  return traced.map(({ name, args, result }, i) => ({ name, before: calls[i].args, after: args, result }));
}
