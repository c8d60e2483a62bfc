/** Shapes in which each line uses the last one twice. The code must grow with the lines, and not double with each. */
import { expect, test } from "vitest";
import { load } from "../../host/commands/testing/index.js";
import { emitC } from "../../targets/c/index.js";
import { findCpu } from "../../targets/cpus.js";
import { proved, withImports } from "./snippet.js";

const chain = (n, link) => Array.from({ length: n }, (_, i) => link(i, i + 1)).join("\n");
const nest = (n, first, around) => Array.from({ length: n }).reduce((inner, _, i) => around(inner, i), first);
const mixing = (n) => chain(n, (a, b) => `const h${b} = (h${a} ^ (h${a} >> 1)) & 255;`);
const A = "a: Int16Array";
const A64 = "expectLength(a, 64);";

const SHAPES = {
  "constants passed to a contract": (n) =>
    `function g(i: number) { expectRange(i, 0, 255); return i; } export function f(h0: U8) { ${mixing(n)} return g(h${n}); }`,
  "constants in a loop": (n) =>
    `export function f(${A}, k: U8): void { ${A64} for (let i = 0; i < 64; i++) { const h0 = (i + k) & 255; ${mixing(n)} a[i] = h${n}; } }`,
  "||": (n) =>
    `export function f(${A}): I16 { ${A64} return ${nest(n, "a[63]", (e, i) => `${e} || a[${i}]`)}; }`,
  "&&": (n) =>
    `export function f(${A}): I16 { ${A64} return ${nest(n, "a[63]", (e, i) => `${e} && a[${i}]`)}; }`,
  squares: (n) => `export function f(x: I16) { return ${nest(n, "x", (e) => `wrap16(${e} ** 2)`)}; }`,
  "products in a loop": (n) =>
    `export function f(${A}): void { ${A64} for (let i = 0; i < 64; i++) a[i] = ${nest(n, "a[i]", (e) => `wrap16(${e} * a[i])`)}; }`,
  "wide products": (n) =>
    `export function f(x: I32, k: I16) { return ${nest(n, "x", (e) => `sat32(mulShift(${e}, k, 14))`)}; }`,
  "chosen functions": (n) =>
    `export function f(x: I16, c: boolean) { return ${nest(n, "x", (e, i) => `(c ? Math.min : Math.max)(${e}, ${i})`)}; }`,
  conditions: (n) =>
    `export function f(x: I16) { const c0 = x > 0; ${chain(n, (a, b) => `const c${b} = (c${a} && x !== ${a}) || (!c${a} && x === -${b});`)} return c${n} ? 1 : 2; }`,
  "buffers that trade places": (n) =>
    `const p0 = Int8Array.of(1), q0 = Int8Array.of(2); export function f(m: I32) {
    ${chain(n, (a, b) => `const s${a} = (m >> ${a} & 1) !== 0, p${b} = s${a} ? q${a} : p${a}, q${b} = s${a} ? p${a} : q${a};`)} return p${n}[0]; }`,
};

test.for(Object.entries(SHAPES))("%s", ([, shape]) => {
  const [short, long] = [15, 30].map((n) => proved(shape(n)));
  expect(long.breaches).toEqual([]);
  for (const { dialect } of ["generic", "cortex-m0", "cortex-m4"].map(findCpu)) {
    const size = ({ compiled }) => emitC(compiled.program, { prefix: "k", dialect }).source.length;
    expect(size(long)).toBeLessThan(3 * size(short));
  }
});

test("a chain of 2000 constants runs as WebAssembly", async () => {
  const links = chain(2000, (a, b) => `const c${b} = (c${a} + c${a}) >> 1;`);
  const source = withImports(`export function f(c0: I8) { ${links} return c2000; }`);
  expect((await load("k.ts", { source, engine: "wasm" })).f(-77)).toBe(-77);
});
