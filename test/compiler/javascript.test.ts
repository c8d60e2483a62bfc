/** What compiles computes what the TypeScript computes, through the interface that a user's tests see. */
import { expect, test } from "vitest";
import { check, compile } from "../../host/index.js";
import { load } from "../../host/commands/testing/index.js";
import { needsEngines } from "../support/needs.js";
import { KERNELS } from "./javascript.js";
import { withImports } from "./snippet.js";

const ON = ["node", "wasm", "c-sanitized", "cortex-m55"];

test.for(KERNELS)("%s", async ([, body, script, expected], context) => {
  needsEngines(context, ...ON);
  for (const engine of ON) {
    const kernel = await load("kernel.ts", { source: withImports(body), engine });
    try {
      expect(script(kernel), engine).toEqual(expected);
    } finally {
      kernel.close();
    }
  }
});

test("a setter is an entry point after the methods, and two fields of one name are both in the state", async () => {
  const source = withImports(`class A { #n = 1; set a(v: I8) { this.#n = v; } }
    export class K extends A { #n = 2; set b(v: I8) { this.#n = v; } f(): void {} }`);
  const { files } = await compile({ kernel: "k.ts", source });
  expect(files["k.h"].match(/^void k_\w+/gm)).toEqual(
    ["init", "f", "set_b", "set_a"].map((name) => `void k_${name}`),
  );
  const kernel = await load("k.ts", { source });
  kernel.a = 5;
  expect(kernel.state()).toEqual({ n: 2, n_2: 5 });
  expect(() => (kernel.other = 1)).toThrow(TypeError);
});

test("running a kernel leaves an array that it was given as it was", async () => {
  const source = withImports(`export class K { private a: Int16Array; constructor({ a }) { this.a = a; }
    next(): I16 { return (this.a[0] = wrap16(this.a[0] + 1)); } }`);
  const a = Int16Array.of(5);
  for (const engine of ["node", "wasm"])
    expect((await load("k.ts", { source, set: { a }, engine })).next()).toBe(6);
});

test("check prints the IR with its ranges", async () => {
  const source = withImports("export function f(x: I8): I16 { return x < 0 ? 0 : 3 * x; }");
  const { ir } = await check({ kernel: "k.ts", source, ir: true });
  expect(ir.replace(/#\d+/g, "").split("\n").slice(2)).toEqual([
    "function f@0(x: I8 {-128..127}): I16 {0..381}  // entry f, pure",
    "  return select(lt(x{-128..127}, 0){0..1}, 0, mul(3, x{0..127}){0..381}){0..381}",
  ]);
});
