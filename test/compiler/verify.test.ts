/** The verifier runs in every compilation. These tests damage a sound program, to see that it would notice. */
import { expect, test } from "vitest";
import { verifyProgram } from "../../compiler/verify.js";
import { compileSnippet } from "./snippet.js";

const SOURCE = `let n = 0; function next() { n = (n + 1) & 7; return n; }
export function f(a: Int8Array, x: I8): I32 { expectLength(a, 8); const y = x + 1; for (let i = 0; i < 8; i++) { if (a[i] === y) break; a[i] = next(); } return y * x; }`;

test.for([
  ["stands in two places", ([first, , last]) => (last.value.args[0] = first.value)],
  ["y is out of scope", (body) => body.shift()],
  ["declared twice", (body) => body.unshift({ ...body[0], value: undefined })],
  ["no usable range", ([first]) => (first.value.range = undefined)],
  ["wrong number of operands", ([first]) => first.value.args.pop()],
  ["nothing to leave", ([, loop]) => (loop.label = { name: "other" })],
  ["no trip count", ([, loop]) => (loop.trips = undefined)],
  ["constant array is written", (_, { entries }) => (entries[0].func.params[0].written = false)],
  ["comes after its caller", (_, { functions }) => functions.reverse()],
  ["pure function writes", (_, { functions }) => (functions[0].pure = true)],
])("a breach is named: %s", ([breach, damage]) => {
  const { program } = compileSnippet(SOURCE);
  damage(program.entries[0].func.body, program);
  expect(() => verifyProgram(program, "prune")).toThrow(breach);
});
