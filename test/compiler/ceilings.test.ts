/** Preconditions that bound one argument by another, from the source to the checked C build. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile } from "../../host/index.js";
import { load } from "../../host/commands/testing/index.js";
import { runTool } from "../../host/engines/tools/process.js";
import { compareTargets } from "../../host/commands/verify/verify.js";
import { scratch } from "../support/cli.js";
import { STRICT } from "../support/flags.js";
import { needsEngines, needsTool } from "../support/needs.js";
import { bundle } from "./random/batch.js";
import { compileSnippet, diagnose, proved, withImports } from "./snippet.js";

const sumOf = (from, to, element = "a[i]") =>
  `let s = 0; for (let i = ${from}; i < ${to}; i++) s += ${element}; return s;`;
const fn = (params, body) => `export function f(${params}) { ${body} }`;
const PREFIX = fn("a: Int16Array, n: I32", `expectRange(n, 0, a.length); ${sumOf(0, "n")}`);

const ACCEPTED = {
  "a count": PREFIX,
  "an index that comes before its array": fn(
    "i: U32, a: Int16Array",
    "expectRange(i, 0, a.length - 1); return a[i];",
  ),
  "a slice": fn(
    "a: Int16Array, from: I32, to: I32",
    `expectRange(from, 0, to); expectRange(to, 0, a.length); ${sumOf("from", "to")}`,
  ),
  "a lower bound that varies": fn(
    "a: Int16Array, from: U16, to: U16",
    `expectRange(to, from, a.length); ${sumOf("from", "to")}`,
  ),
  "a count under two lengths": fn(
    "a: Int16Array, b: Int8Array, n: I32",
    `expectRange(n, 0, a.length); expectRange(n, 0, b.length); ${sumOf(0, "n", "a[i] * b[i]")}`,
  ),
  "an output that is long enough": fn(
    "a: Int16Array, out: Int16Array",
    "expectRange(out.length, a.length, 4096); for (let i = 0; i < a.length; i++) out[i] = a[i];",
  ),
  "a count under a tied length": fn(
    "a: Int16Array, pairs: U8, n: I32",
    `expectRange(n, 0, a.length); expectLength(a, 2 * pairs); ${sumOf(0, "n")}`,
  ),
  "a count that is also a length": fn(
    "a: Int16Array, out: Int16Array, n: I32",
    "expectLength(out, n); expectRange(n, 1, a.length); for (let i = 0; i < n; i++) out[i] = a[i];",
  ),
  "a count down": fn("a: Int16Array, n: I32", "expectRange(n, 0, a.length); while (n > 0) a[--n] = 1;"),
  "a helper's contract": `function sum(a: Int16Array, count: number) { expectRange(count, 0, a.length); ${sumOf(0, "count")} }
    ${fn("a: Int16Array, n: I16", "return sum(a, n);")}`,
  "a count that a helper uses": `function sum(a: Int16Array, count: number) { ${sumOf(0, "count")} }
    export class K { private last = 0; step(a: Int16Array, n: I32): I32 {
      expectRange(n, 0, a.length); const last = this.last; this.last = sat32(sum(a, n)); return last; } }`,
};

test.for(Object.keys(ACCEPTED))("%s compiles, and the calls made for it keep its contracts", (name) => {
  expect(proved(ACCEPTED[name]).breaches).toEqual([]);
});

test("they all give the same bits in Wasm and in C", async (context) => {
  const on = ["wasm", "c-sanitized"];
  needsEngines(context, ...on);
  const { subject, calls } = bundle(Object.values(ACCEPTED).map((source, i) => proved(source, i + 1)));
  expect(await compareTargets(subject, calls, on)).toEqual(on.map((target) => ({ target, ok: true })));
});

test("the calls made reach both ends of a count", () => {
  const gaps = proved(PREFIX).calls.flatMap(({ args: [a, n] }) => (a.length > 1 ? [n / a.length] : []));
  expect([Math.min(...gaps), Math.max(...gaps)]).toEqual([0, 1]);
});

test.for([
  [
    "SA303",
    "an index one past the count",
    fn("a: Int16Array, n: I32", "expectRange(n, 0, a.length); return a[n];"),
  ],
  [
    "SA303",
    "a count that has grown",
    fn("a: Int16Array, n: I32", `expectRange(n, 0, a.length); n++; ${sumOf(0, "n")}`),
  ],
  ["SA309", "a changed argument", fn("a: Int16Array, n: U8", "n >>= 1; expectRange(n, 0, a.length);")],
  [
    "SA309",
    "a contract under a condition",
    fn("a: Int16Array, n: U8", "if (n > 1) expectRange(n, 0, a.length);"),
  ],
  [
    "SA309",
    "a bound on two arguments",
    fn("a: Int16Array, n: U8, at: U8", "expectRange(n, 0, a.length - at);"),
  ],
  ["SA309", "a circle", fn("m: U8, n: U8", "expectRange(m, 0, n); expectRange(n, 0, m);")],
  ["SA309", "a contract that no call can keep", fn("m: U8, n: U8", "expectRange(m, 0, n - 300);")],
])("%s: %s is refused", ([code, , source]) => {
  expect(diagnose(source).map((diagnostic) => diagnostic.code)).toEqual([code]);
});

test("a bound that holds anyway is left out of the interface", () => {
  const source = fn("a: Int16Array, n: U8", "expectLength(a, n); expectRange(n, 0, a.length);");
  const [{ params }] = compileSnippet(source).interface.signatures;
  expect(params.map(({ atMost }) => atMost)).toEqual([undefined, undefined]);
});

test.for(["node", "wasm"])("%s refuses a count past the end", async (engine) => {
  const { f } = await load("prefix.ts", { source: withImports(PREFIX), engine });
  expect(f(Int16Array.of(1, 2, 4), 2)).toBe(3);
  expect(() => f(Int16Array.of(1, 2, 4), 4)).toThrow("f: n must be at most 3 for this a, not 4.");
});

test("the header states the bound, and the checked build tests it", async (context) => {
  needsTool(context, "gcc");
  const out = scratch();
  const { files } = await compile({ kernel: "eq.ts", source: withImports(PREFIX), out });
  expect(files["eq.h"]).toContain("n: I32, in [0, 1048576], at most a_length.");
  writeFileSync(
    join(out, "main.c"),
    '#include "eq.h"\nint main(int n, char **v) { int16_t a[3] = {0}; (void)v; return (int)eq_f(a, 2, n + 1); }\n',
  );
  runTool("gcc", [...STRICT, "-DEQ_CHECKED", "eq.c", "main.c", "-o", "checked"], out);
  expect(runTool("./checked", [], out)).toBe("");
  expect(() => runTool("./checked", ["more"], out)).toThrow(/eq_f: n must be at most a_length/);
});
