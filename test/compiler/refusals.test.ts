import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { UsageError } from "../../compiler/errors.js";
import { packagePath } from "../../host/files/paths.js";
import { compileSnippet, diagnose } from "./snippet.js";

/** A function whose fault is on line 2. */
const fn = (params, fault, before = "") => `export function f(${params}) { ${before}\n${fault}\n}`;
const A8 = "expectLength(a, 8);";
const nested = (depth, open, close) => open.repeat(depth) + close.repeat(depth);

const REFUSED = [
  ["SA101", "a syntax error", fn("x: I16", "return x +;")],
  [
    "SA102",
    "a missing import",
    `\nimport { g } from "./nowhere.js"; export function f(): I8 { return g(); }`,
  ],
  [
    "SA103",
    "a constructor that throws",
    `export class K {\nconstructor() { throw new Error("no"); } f(): void {} }`,
  ],
  [
    "SA103",
    "a constructor that asks for too much memory",
    `export class K { a: Int8Array;\nconstructor() { this.a = new Int8Array(2 ** 50); } f(): void {} }`,
  ],
  ["SA105", "two kernels", "export class A { f(): void {} }\nexport class B { f(): void {} }"],
  [
    "SA106",
    "a huge array",
    "export class K {\na = new Int8Array(2 ** 24 + 1); f(): I8 { return this.a[0]; } }",
  ],
  ["SA106", "deep parentheses", fn("x: I16", `return ${"(".repeat(400)}x${")".repeat(400)};`)],
  ["SA106", "deep loops", fn("", nested(13, "for (let i = 0; i < 2; i++) {", "}"))],
  ["SA201", "a string", fn("", 'const s = "a";')],
  ["SA201", "a closure", fn("", "const g = () => 1;")],
  ["SA201", "an exception", fn("x: I8", "if (x < 0) throw new Error();")],
  ["SA201", "a float function of Math", fn("x: U8", "return Math.sqrt(x);")],
  ["SA201", "var", fn("", "var x = 1;")],
  ["SA201", "printing", fn("x: U8", "console.log(x);")],
  [
    "SA201",
    "swapping objects",
    "export class K { a = { v: 1 }; b = { v: 2 }; f(): void {\nthis.a = this.b; } }",
  ],
  ["SA201", "writing an exported variable", "export let n = 0; export function f(): void {\nn = 1; }"],
  ["SA202", "a float literal", fn("x: I16", "return x * 0.5;")],
  ["SA202", "a float literal with a whole value", fn("x: I16", "return x * 2.0;")],
  ["SA202", "a float field", "export class K { gain = 0.5; f(x: I16): I16 {\nreturn x * this.gain; } }"],
  ["SA202", "a float in a table", "const T = [1, 2.5]; export function f(): I8 {\nreturn T[0]; }"],
  ["SA203", "7 / 2", fn("", "return 7 / 2;")],
  ["SA203", "a quotient that is rounded too late", fn("x: U8", "return Math.abs(x / 2);")],
  ["SA204", "a new object", fn("", "const t = new Map();")],
  ["SA204", "an array that grows", fn("x: I8", "t.push(x);", "const t = [1];")],
  ["SA205", "recursion", fn("n: U8", "return n > 0 ? f(n - 1) : 0;")],
  ["SA206", "any", fn("", "const x: any = 1;")],
  ["SA206", "a float array", "export function f(\na: Float32Array): void {}"],
  ["SA206", "Int<54>", "export function f(\nx: Int<54>): void {}"],
  ["SA207", "a parameter of type number", "export function f(\nx: number): void {}"],
  ["SA208", "a boolean in a sum", fn("x: I8", "return x + (x > 0);")],
  ["SA209", "a width that varies", fn("x: I16, n: U8", "return sat(x, n);")],
  ["SA210", "an unknown name", fn("", "return nowhere;")],
  ["SA210", "a name used before its declaration", fn("x: I8", "{ const x = x + 1; }")],
  [
    "SA211",
    "two views of one buffer",
    "export class K {\na = new Int16Array(4); b = this.a.subarray(2); f(): I16 { this.a[2] = 1; return this.b[0]; } }",
  ],
  ["SA212", "a variable set on one path", fn("c: boolean", "return x;", "let x; if (c) x = 1;")],
  ["SA213", "a missing return", "\nexport function f(c: boolean): I8 { if (c) return 1; }"],
  [
    "SA213",
    "a result that may be missing, compared with undefined",
    "\nfunction g(c: boolean) { if (c) return 1; } export function f(c: boolean): boolean { return g(c) === undefined; }",
  ],
  [
    "SA212",
    "a variable that may be unset, compared with null",
    fn("c: boolean", "return x == null;", "let x; if (c) x = 1;"),
  ],
  ["SA303", "an element that may be missing", fn("a: Int16Array, i: U8", "return a[i] !== undefined;", A8)],
  ["SA208", "no value, compared", `function g() {} ${fn("", "return g() === undefined;")}`],
  ["SA208", "no value, with a fallback", `function g() {} ${fn("", "return g() ?? 1;")}`],
  ["SA213", "a value on one side only", `function g() {} ${fn("c: boolean", "return c ? g() : 1;")}`],
  ["SA201", "a conversion in ==", `const ONE = "1"; ${fn("x: I8", "return x == ONE;")}`],
  ["SA210", "a name that is only declared", `declare const N: number; ${fn("", "return N;")}`],
  [
    "SA210",
    "a name from another clause of a switch",
    `const y = 5; ${fn("x: I8", "default: return y; }", "switch (x) { case 0: const y = 1; return y;")}`,
  ],
  [
    "SA209",
    "a case with an effect",
    `let n = 0; ${fn("x: I8", "switch (x) { case (n = 1, 2): return 1; } return n;")}`,
  ],
  [
    "SA309",
    "a contract in a value that is dropped",
    `function g(v) {\nexpectRange(v + 1, 0, 1); return v; } export function f(x: I8): void { 1 + g(x); }`,
  ],
  ["SA302", "zero for a type without it", "export function f(x: Int<1>): -1 | 1 {\nreturn x; }"],
  ...[
    "for (const n of [2, 3]) stages.push(() =>\nn);",
    "for (let n = 2; n < 4; n++) stages.push(() =>\nn);",
    "for (const n in { a: 1 }) stages.push(() =>\nn);",
    "try { throw 2; } catch (n) { stages.push(() =>\nn); }",
    "if (true) { const n = 2; stages.push(() =>\nn); }",
  ].map((scope) => [
    "SA214",
    `a name that hides a module's own, in ${scope.slice(0, 16)}`,
    `const n = 1, stages = []; ${scope} export function f() { return stages[0](); }`,
  ]),
  [
    "SA201",
    "a class's own name, after the module gave it to another",
    "class C { static n = 1; static m() { return (\nC.n); } } const X = C; (C as any) = class { static n = 2; }; export function f() { return X.m(); }",
  ],
  [
    "SA214",
    "a function field behind a wrapper",
    "const traced = (m) => (a: I8) =>\nm(a); export class K { s = 0; g = traced((a) => { this.s = a; }); f() { return this.s; } }",
  ],
  [
    "SA201",
    "a function field that writes in a callback",
    "let s = 0; const once = [1]; export class K { g = () => {\nonce.forEach(() => { s = 1; }); }; f() { return s; } }",
  ],
  [
    "SA201",
    "a static method that changes a table in a way of its own",
    "const t = Int8Array.of(1, 2); const flip = (a) =>\na.reverse(); export class K { static g() { flip(t); } f() { return t[0]; } }",
  ],
  [
    "SA215",
    "a function field made from a string",
    `export class K { s = 0;\ng = new Function("a", "this.s = a"); f() { return this.s; } }`,
  ],
  [
    "SA208",
    "a choice that can be null where it is used",
    "const p = [1]; export function f(a: I8) { const t = a > 0 ? p : null; return a > -5 ?\nt[0] : 0; }",
  ],
  [
    "SA303",
    "an index past a list of objects",
    "const list = [{ v: 1 }, { v: 2 }]; export function f(a: I8) { return (\nlist[a & 3].v); }",
  ],
  [
    "SA303",
    "an index past a view, though inside its array",
    fn("a: Int16Array", "return v[2];", "expectLength(a, 8); const v = a.subarray(2, 4);"),
  ],
  [
    "SA309",
    "a view that may start past its end",
    fn("a: Int16Array, i: U8", "return a.subarray(i).length;", "expectLength(a, 8);"),
  ],
  [
    "SA309",
    "a shape with no bound",
    "export function f(\nm: Int8Array, rows: U16, cols: U16): void { expectLength(m, rows * cols); }",
  ],
  ["SA209", "a local array whose length varies", fn("n: U8", "return new Int8Array(n).length;")],
  [
    "SA216",
    "a local array kept past its pass",
    fn(
      "x: I8",
      "let last = new Int8Array(1); for (let i = 0; i < 3; i++) { const next = new Int8Array(1); last = next; } return last[0];",
    ),
  ],
  [
    "SA216",
    "an argument kept in a field",
    "export class K { a = new Int8Array(1); f(b: Int8Array): void {\nthis.a = b; } }",
  ],
  [
    "SA217",
    "a record that is both changed and replaced",
    fn("x: I8", "let p = { v: x }; const q = p; p = { v: 1 }; q.v = 2; return p.v;"),
  ],
  ["SA201", "a change to an entry point's record", "export function f(p: { v: I8 }): void {\np.v = 1; }"],
  ["SA213", "a record on only some paths", "export function\nf(x: I8) { if (x > 0) return { x }; }"],
  ["SA203", "a constant division that is not exact", fn("x: I8", "return x + n / 2;", "const n = 7;")],
  ["SA214", "a captured local", fn("x: I8", "function g() { return x; }", "return g();")],
  [
    "SA214",
    "an exported closure with state",
    "function make() { let n = 0; return (x: I8): I8 =>\n(n = x); } export const f = make(); export function g(): void {}",
  ],
  [
    "SA214",
    "a function field that reaches its object by another name",
    "export class K { private g = 1; set; constructor() { const self = this; this.set = () => {\nself.g = 2; }; } f() { return this.g; } }",
  ],
  [
    "SA214",
    "a private method that a decorator wraps",
    "const twice = (m) => function (x) {\nreturn 2 * m(x); }; export class K { @twice private g(x) { return x; } f(x: I8) { return this.g(x); } }",
  ],
  [
    "SA215",
    "a decorator that replaces a method",
    "const other = () => () => 2; export class K {\n@other f(): I8 { return 1; } }",
  ],
  ["SA215", "an accessor field", "export class K {\naccessor gain = 1; f(): I8 { return 1; } }"],
  [
    "SA215",
    "a method bound with an argument",
    "export class K {\nset = this.put.bind(this, 2); private g = 1; private put(v) { this.g = v; } f() { return this.g; } }",
  ],
  [
    "SA207",
    "a setter without an integer type",
    "export class K { g = 1; set gain(\nv: number) { this.g = v; } }",
  ],
  [
    "SA207",
    "a static method that changes what the device reads",
    "export class K { static g = 1; static put(\nv: number) { K.g = 1; } f() { return K.g; } }",
  ],
  ["SA207", "a setter and a method of one name", "export class K { set_a(): void {}\nset a(v: I8) {} }"],
  ["SA201", "a proxy", `const P = new Proxy({}, { get: () => 1 }); ${fn("", "return P.a;")}`],
  [
    "SA201",
    "an array with a fill of its own",
    `class A extends Int8Array { fill() { return this; } } const T = new A(2); ${fn("", "T.fill(1);")}`,
  ],
  [
    "SA201",
    "assigning an inherited static",
    "class A { static n = 0; } class B extends A {} export function f(): void {\nB.n = 1; }",
  ],
  [
    "SA303",
    "a sum that each of two functions receives",
    fn(
      "a: Int16Array, d: I8",
      "return a[Math.max(y, 0) >> 4];",
      `${A8} let y = 0; for (let i = 0; i < 50; i++) y = (d > 0 ? Math.min : Math.max)(y + d, d > 0 ? 900 : -900);`,
    ),
  ],
  [
    "SA303",
    "a condition that is known to have gone stale",
    fn(
      "a: Int16Array, i: U8, j: U8",
      "if ((inside === i < 8) === false && inside) return a[i]; return 0;",
      `${A8} let inside = i < 8; inside = j < 8;`,
    ),
  ],
  ["SA301", "a 32×32 product", fn("a: I32, b: I32", "return sat32(a * b);")],
  ["SA301", "a counter that never stops", "export class K { n = 0; f(): void {\nthis.n++; } }"],
  ["SA302", "-x of an I16 as I16", "export function f(x: I16): I16 {\nreturn -x; }"],
  ["SA302", "Math.abs of an I16 as I16", "export function f(x: I16): I16 {\nreturn Math.abs(x); }"],
  ["SA302", "a sum stored in an Int16Array", fn("a: Int16Array", "a[0] = a[1] + 1;", A8)],
  ["SA302", "a cast that is not true", fn("x: I16", "return x as I8;")],
  [
    "SA302",
    "an argument too wide for a helper",
    "function g(x: I8) { return x; } export function f(x: I16): I8 {\nreturn g(x); }",
  ],
  ["SA302", "a signed word as U32", "export function f(x: U32): U32 {\nreturn x ^ 1; }"],
  ["SA303", "an index one too high", fn("a: Int16Array", "for (let i = 0; i <= 8; i++) a[i] = 0;", A8)],
  ["SA303", "an index one too low", fn("a: Int16Array", "for (let i = 7; i >= 0; i--) a[i] = a[i - 1];", A8)],
  [
    "SA303",
    "an index one past a free length",
    fn("a: Int16Array", "for (let i = 0; i <= a.length; i++) a[i] = 0;"),
  ],
  ["SA303", "an array that may be empty", fn("a: Int16Array", "return a[0];")],
  [
    "SA303",
    "an array of unrelated length",
    fn("a: Int16Array, b: Int16Array", "for (let i = 0; i < a.length; i++) b[i] = a[i];"),
  ],
  ["SA303", "a signed remainder as an index", fn("a: Int16Array, i: I16", "return a[i % 8];", A8)],
  [
    "SA303",
    "a guard that a store through an alias undoes",
    fn(
      "a: Int8Array, b: Int8Array",
      "if (a[0] === 1) { b[0] = 9; return a[a[0]]; } return 0;",
      `${A8} expectLength(b, 8);`,
    ),
  ],
  [
    "SA303",
    "a guard that a call undoes",
    "export class K { a = new Int8Array(4); n = 0; private g() { this.n = 4; } f(): I8 { if (this.n < 4) { this.g();\nreturn this.a[this.n]; } return 0; } }",
  ],
  [
    "SA303",
    "a stale condition",
    fn("a: Int16Array, i: U8", "return inside ? a[i] : 0;", `${A8} const inside = i < 8; i = 9;`),
  ],
  ["SA304", "a possible zero divisor", fn("a: I16, b: I16", "return div(a, b);")],
  ["SA304", "a possible zero modulus", fn("a: I16, b: U8", "return a % b;")],
  ["SA305", ">> of a wide sum", fn("a: I16, b: I16", "return (a * a + b * b) >> 15;")],
  ["SA305", "a mask of a wide value", fn("a: Int<40>", "return a & 255;")],
  ["SA306", "a negative shift", fn("a: I16, n: I8", "return shr(a, n);")],
  ["SA307", "the root of a negative value", fn("a: I16", "return isqrt(a);")],
  ["SA308", "a product past 64 bits", fn("a: Int<40>", "return mulShift(a, a, 40);")],
  ["SA309", "a contract on a computed value", fn("a: I16", "expectRange(a + 1, 0, 9);")],
  ["SA309", "a contract under a condition", fn("a: I16, c: boolean", "if (c) expectRange(a, 0, 9);")],
  [
    "SA401",
    "a product under @multiplierless",
    "function g(x: I8) {\nreturn x * x; }\n/** @multiplierless */ export function f(x: I8): I16 { return g(x); }",
  ],
  ["SA401", "a division under @multiplierless", `/** @multiplierless */ ${fn("x: I8", "return div(x, 3);")}`],
];

test.for(REFUSED)("%s: %s is refused at its line", ([code, , body]) => {
  const found = diagnose(body);
  expect(found.map((d) => d.code)).toContain(code);
  expect(found.filter((d) => d.line !== 2)).toEqual([]);
});

test("a file with nothing to run is refused", () => {
  expect(diagnose("export const A = 1;")).toMatchObject([{ code: "SA104" }]);
});

test("nesting that overflows the parser is refused too", () => {
  expect(diagnose(fn("x: I16", `return ${"(".repeat(50_000)}x${")".repeat(50_000)};`))).toMatchObject([
    { code: "SA106" },
  ]);
});

test("shifts, powers of two and index strides are multiplierless", () => {
  const body = fn("a: Int16Array, r: UInt<1>", "return a[r * 3 + 1] * 4 + (a[0] << r);", A8);
  expect(diagnose(`/** @multiplierless */ ${body}`)).toEqual([]);
});

test("one run reports every fault, and none that only follows from another", () => {
  const found = diagnose(`export function f(a: Int16Array, d: I16): I16 { ${A8}
    const half = d * 0.5;
    a[half] = div(100, d);
    for (let i = 0; i <= 8; i++) a[i] = 0;
    return -d;
  }`);
  expect(found.map(({ line, code }) => `${line} ${code}`)).toEqual([
    "2 SA202",
    "3 SA304",
    "4 SA303",
    "5 SA302",
  ]);
});

test("a diagnostic shows the place, a caret, the interval, its source and the fix", () => {
  const [{ text, interval }] = diagnose("\nexport function f(x: I16): I16 {\n  return -x;\n}");
  expect(interval).toEqual({ lo: -32767, hi: 32768 });
  expect(text.split("\n")).toEqual([
    "/snippet/kernel.ts:3:10: error SA302: This value can be [-32767, 32768], but the result of f is I16, [-32768, 32767].",
    " 3 |   return -x;",
    "   |          ^^",
    "  note: x can be [-32768, 32767] here: declared I16 on line 2",
    "  fix: Saturate it with sat16(v), wrap it with wrap16(v), clamp it, declare a narrower input, or use a wider type.",
  ]);
});

test.for([
  ["an options object", "constructor({ taps = 4 } = {}) { this.n = taps; }"],
  ["a named options object", "constructor(options: { taps?: number } = {}) { this.n = options.taps ?? 4; }"],
  ["plain parameters", "constructor(unused = 1, taps = 4) { this.n = taps; }"],
])("--set reaches %s, and an unknown name is refused", ([, constructor]) => {
  const body = `export class K { n: number; ${constructor} f() { return this.n; } }`;
  expect(compileSnippet(body, { options: { taps: 9 } }).interface.signatures[0].result.range).toEqual({
    lo: 9,
    hi: 9,
  });
  expect(() => compileSnippet(body, { options: { tap: 9 } })).toThrow(UsageError);
});

test("the reference page lists exactly the codes that exist", () => {
  const codes = (path, pattern) =>
    new Set([...readFileSync(packagePath(path), "utf8").matchAll(pattern)].map((match) => match[1]));
  expect(codes("docs/diagnostics.md", /^\| SA(\d+)/gm)).toEqual(
    codes("compiler/diagnostics.ts", /problem\(\s*(\d+)/g),
  );
});
