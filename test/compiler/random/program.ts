/** A seeded random kernel, as source text: plain functions, or a class with state, tables and a nested part. */
import { Random } from "../../../host/math/random.js";
import type { ArrayInfo, Callable, Scope, Variable } from "./expressions.js";
import { Statements, TYPES } from "./statements.js";

const IMPORTS = `import { bitLength, clamp, div, dotShift, expectLength, expectRange, isqrt, mulShift, roundShift, sat, sat16, sat32, shl, shr, sumShift, wrap, wrap16, wrap32 } from "shiftadd/runtime";
import type { I8, I16, I32, U8, U16, U32, Int, UInt } from "shiftadd/runtime";`;

const ARRAYS = [
  ["Int8", 7],
  ["Uint8", 8],
  ["Int16", 15],
  ["Int16", 15],
  ["Uint16", 16],
  ["Int32", 31],
  ["Uint32", 32],
].map(([name, bits]) => ({
  type: `${name}Array`,
  bits,
  unsigned: name.startsWith("U"),
}));

const copy = ({ variables, booleans, arrays, callables }: Scope): Scope => ({
  variables: [...variables],
  booleans: [...booleans],
  arrays: [...arrays],
  callables: [...callables],
});

function helper(
  random: Random,
  outer: Scope,
  head: string,
  text: string,
): { source: string; callable: Callable } {
  const scope = copy(outer);
  const params = Array.from({ length: random.integer(0, 2) }, () =>
    random.pick([3, 8, 16, 32, "array"] as const),
  );
  const declared = params.map((bits, i) => {
    if (bits === "array") scope.arrays.push({ text: `h${i}`, bits: 15, use: "free" });
    else scope.variables.push({ text: `h${i}`, bits, use: random.pick(["fixed", "free"]) });
    return `h${i}: ${bits === "array" ? "Int16Array" : "number"}`;
  });
  const result = random.pick(TYPES);
  const body = new Statements(random, scope).body(result, random.integer(0, 2), 1);
  const source = `${head}(${declared.join(", ")})${random.pick(["", ": number", `: ${result.type}`])} {\n${body}\n}`;
  return { source, callable: { text, params, bits: result.bits } };
}

function entry(random: Random, outer: Scope, head: string): string {
  const scope = copy(outer);
  const contracts: string[] = [];
  const declared = Array.from({ length: random.integer(1, 4) }, (_, i) => {
    const text = `p${i}`;
    const kind = random.integer(0, 11);
    if (kind === 0) return (scope.booleans.push({ text, bits: 1, use: "free" }), `${text}: boolean`);
    if (kind <= 3) {
      const array = random.pick(ARRAYS);
      const length = kind === 1 ? undefined : random.pick([1, 2, 3, 5, 8, 17]);
      contracts.push(
        length
          ? `expectLength(${text}, ${length});`
          : `expectRange(${text}.length, ${random.integer(0, 2)}, 20);`,
      );
      scope.arrays.push({ ...array, text, length, use: random.pick(["fixed", "free", "free"]) });
      return `${text}: ${array.type}`;
    }
    const type = random.pick(TYPES);
    if (kind === 4) contracts.push(`expectRange(${text}, ${type.unsigned ? 1 : -2}, 3);`);
    scope.variables.push({ ...type, text, use: random.pick(["fixed", "free"]) });
    return `${text}: ${type.type}`;
  });
  const result =
    random.uniform() < 0.1 ? undefined : random.pick([...TYPES, ...TYPES.filter(({ bits }) => bits >= 31)]);
  const body = new Statements(random, scope).body(result, random.integer(2, 5), 2);
  return `${head}(${declared.join(", ")}): ${result?.type ?? "void"} {\n${contracts.join("\n")}\n${body}\n}`;
}

/** An array's initialiser, computed with floats as a constructor's table would be. */
function arrayOf(random: Random, text: string, use: Variable["use"]): { info: ArrayInfo; value: string } {
  const array = random.pick(ARRAYS);
  const length = random.pick([1, 2, 4, 5, 8]);
  const size = 2 ** random.pick([2, array.bits]) - 1;
  const wave = `${array.unsigned ? "Math.abs" : ""}(Math.round(${size} * Math.sin(${random.integer(1, 9)} * i)))`;
  const maker = array.bits !== 15 && random.uniform() < 0.2 ? "Array" : array.type;
  const value =
    use === "free" && random.uniform() < 0.5
      ? `new ${array.type}(${length})`
      : `${maker}.from({ length: ${length} }, (_, i) => ${wave})`;
  return { info: { ...array, text, length, use: maker === "Array" ? "fixed" : use }, value };
}

function members(random: Random, scope: Scope): string[] {
  return Array.from({ length: random.integer(1, 4) }, (_, i) => {
    const name = random.uniform() < 0.15 ? `#f${i}` : `f${i}`;
    const text = `this.${name}`;
    const kind = random.integer(0, 7);
    if (kind === 0)
      return (
        scope.booleans.push({ text, bits: 1, use: "free" }),
        `${name} = ${random.pick([true, false])};`
      );
    if (kind <= 2) {
      const { info, value } = arrayOf(random, text, "free");
      scope.arrays.push(info);
      return `${name} = ${value};`;
    }
    const type = random.pick(TYPES);
    scope.variables.push({ ...type, text });
    return `${name}${random.pick(["", `: ${type.type}`])} = ${random.integer(0, 3)};`;
  });
}

export function randomProgram(seed: number): string {
  const random = new Random(seed);
  const module: Scope = { variables: [], booleans: [], arrays: [], callables: [] };
  const parts = [IMPORTS];
  const add = (into: string[], scope: Scope, head: string, text: string): Callable => {
    const { source, callable } = helper(random, scope, head, text);
    into.push(source);
    scope.callables.push(callable);
    return callable;
  };
  if (random.uniform() < 0.4) {
    const { info, value } = arrayOf(random, "TABLE", random.pick(["fixed", "fixed", "free"]));
    module.arrays.push(info);
    parts.push(`const TABLE = ${value};`);
  }
  if (random.uniform() < 0.4) add(parts, module, "function shared", "shared");
  if (random.uniform() < 0.35) return [...parts, entry(random, module, "export function run")].join("\n");

  const own = copy(module);
  const kernel = members(random, own);
  if (random.uniform() < 0.25) {
    const inner = copy(module);
    const part = members(random, inner);
    const method = add(part, inner, "work", "this.work");
    parts.push(`class Part {\n${part.join("\n")}\n}`);
    kernel.push("private parts = [new Part(), new Part()];", "private turn = 0;");
    own.callables.push({ ...method, text: `this.parts[${random.pick(["0", "1", "this.turn ^= 1"])}].work` });
  }
  if (random.uniform() < 0.4) add(kernel, own, "private inner", "this.inner");
  for (const name of random.uniform() < 0.3 ? ["step", "other"] : ["step"])
    kernel.push(entry(random, own, name));
  return [...parts, `export class Kernel {\n${kernel.join("\n")}\n}`].join("\n");
}
