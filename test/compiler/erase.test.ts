/** Cutting the types out of a module must leave what TypeScript's emitter would. */
import { expect, test } from "vitest";
import { erase, exportsSettle } from "../../compiler/source/erase.js";
import { Sources } from "../../compiler/source/parse.js";
import { markedRunner, referenceRunner } from "../../compiler/source/run.js";
import { packagePath } from "../../host/files/paths.js";

const file = "/erase/main.ts";
const LIBRARY = "export type T = number; export const two = 2; export default 5;";
const parse = (main, library = LIBRARY) =>
  new Sources({ file, overlay: { [file]: main, "/erase/lib.ts": library } });
const isErased = (sources) => exportsSettle(sources) && erase(sources.main) !== undefined;

const valuesOf = (sources) =>
  [markedRunner(sources), referenceRunner(sources, () => [])].map(
    (run) => run().modules.get(file).exports.value,
  );

test.for([
  [
    "annotations",
    "let a!: number; a = 1; function f(b?: number, ...c: number[]): number { return b ?? 2 } export const value: number = a ? a + f() : 0",
    3,
  ],
  [
    "assertions",
    "const a = [4] as const satisfies readonly number[]; export const value = (a[0]! as unknown as number) * 2",
    8,
  ],
  [
    "generics",
    "function f<A, B = Array<Set<A>>,>(a: A) { return a } const g = f<number>; export const value = g(1) + f?.<number>(2) + new Set<Set<1>>().size",
    3,
  ],
  ["an arrow's result", "const f = (a: number): { b: number } => ({ b: a }); export const value = f(6).b", 6],
  [
    "overloads and declarations",
    "declare const d: 1; interface I { a: 1 } export function f(): 1; export function f() { return 1 } export const value = f()",
    1,
  ],
  [
    "lines without semicolons",
    "let a = 1 as number\n(a++)\ntype T = 1\n[a][0]!\n++a\nexport const value = a",
    3,
  ],
  [
    "members without semicolons",
    "class A { a = 1\n private ['b'] = 2\n get?: 1\n c() { return this.a + this.b } } export const value = new A().c()",
    3,
  ],
  [
    "members that are only types",
    `abstract class A<T> { abstract a: T; declare b: T; c?: T; [key: string]: unknown; abstract f(): T; protected static readonly s = 1 }
     class B extends A<number> implements Object, Object { a = 1; override f() { return 1 } }
     export const value = Object.keys(new B()).join()`,
    "c,a",
  ],
  [
    "private names",
    "class A { #a = 7; get#b() { return this.#a } c() { return this.#b } } export const value = new A().c()",
    7,
  ],
  [
    "functions that bear marks",
    "class A { a = 2; f = (b: number) => (c = 1) => this.a * b as number\n g() { return this.f.bind(null)(3)() } } export const value = new A().g()",
    6,
  ],
  [
    "imports",
    'import { two as t, T, type T as U } from "./lib.js"; import * as all from "./lib.js"; import { type X } from "absent"; export const value = t + all.two',
    4,
  ],
  ["strict mode", "export const value = (function () { return this === undefined })() // no line end", true],
])("%s are erased", ([, source, value]) => {
  const sources = parse(source);
  expect(isErased(sources)).toBe(true);
  expect(valuesOf(sources)).toEqual([value, value]);
});

test.for([
  ["an enum", "enum E { A = 3, B } export const value = E.B", 4],
  ["a namespace", "namespace N { export const a = 2 } export const value = N.a", 2],
  ["a parameter property", "class A { constructor(readonly a = 3) {} } export const value = new A().a", 3],
  ["a this parameter", "function f(this: void, a: number) { return a } export const value = f(1)", 1],
  ["an accessor", "class A { accessor a = 2 } export const value = new A().a", 2],
  ["an assertion between operators", "export const value = 1 + 2 as number * 3", 9],
  ["an assertion in brackets", "export const value = <number>1", 1],
  ["a generic arrow", "function f() { return <T,>\n(a: T) => a } export const value = f()(2)", 2],
  ["an arrow's result on a new line", "const f = ()\n: number => 1; export const value = f()", 1],
  ["a comment among type arguments", "export const value = new Set<1 /* > */>().size", 0],
  ["a default import", 'import five from "./lib.js"; export const value = five', 5],
  ["a package", 'import { EOL } from "node:os"; export const value = typeof EOL', "string"],
  ["a list of exports", "let value = 1; export { value }; value = 2", 2],
  ["a shebang", "#!/usr/bin/env node\nexport const value = 1", 1],
  [
    "an imported variable",
    'import { count, next } from "./lib.js"; next(); export const value = count',
    1,
    "export let count = 0; export function next() { count++ }",
  ],
  [
    "a circle of imports",
    'import { f } from "./lib.js"; export const a = 4; export const value = f()',
    4,
    'import { a } from "./main.js"; export const f = () => a',
  ],
])("%s is left to the emitter", ([, source, value, library]) => {
  const sources = parse(source, library);
  expect(isErased(sources)).toBe(false);
  expect(valuesOf(sources)).toEqual([value, value]);
});

test("the shipped kernels need the emitter only for their lists of exports", () => {
  const sources = new Sources({ file: packagePath("kernels", "index.ts") });
  const emitted = [...sources.modules.values()].filter((module) => erase(module) === undefined);
  expect(exportsSettle(sources)).toBe(true);
  expect(emitted.map(({ path }) => path).sort()).toEqual(
    ["filters/index.ts", "index.ts", "solvers/index.ts"].map((name) => packagePath("kernels", name)),
  );
});
