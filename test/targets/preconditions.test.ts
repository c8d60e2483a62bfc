/** The rules on a call's arguments are the same in the header, the checked build and every engine. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { nodeEngine } from "../../host/engines/node.js";
import { compile } from "../../host/index.js";
import { load } from "../../host/commands/testing/index.js";
import { runTool } from "../../host/engines/tools/process.js";
import { compileSnippet, withImports } from "../compiler/snippet.js";
import { scratch } from "../support/cli.js";
import { STRICT } from "../support/flags.js";
import { needsTool } from "../support/needs.js";

const BODY = `export class K { kept: Int16Array; other = new Int16Array(4);
  constructor({ kept = new Int16Array(4) } = {}) { this.kept = kept; }
  keep(a: Int16Array): void { expectLength(a, 4); this.kept.set(a); }
  touch(out: Int16Array): void { expectLength(out, 4); out[0] = this.other[0] = 1; }
  halve(from: Int16Array, to: Int16Array): void { expectLength(from, 4); expectLength(to, 2); to[0] = from[0]; to[1] = from[2]; }
  small(from: Int16Array, to: Int16Array): void { expectLength(from, 2); expectLength(to, 2); expectRange(from, 0, 9); to.set(from); }
  sum(a: Int16Array, b: Int16Array): I32 { expectLength(a, 2); expectLength(b, 2); return a[0] + b[0]; }
  turn(x: I8, sign: -1 | 1): I16 { return div(x, sign); } }`;
const source = withImports(BODY);

/** Each call in C, and the breach that it is. */
const CALLS = [
  ["k_keep(&s, s.kept)", "k_keep: a must not overlap state->kept"],
  ["k_keep(&s, s.other)", ""],
  ["k_touch(&s, s.kept)", "k_touch: out must not overlap the state"],
  ["k_halve(&s, all, all)", ""],
  ["k_halve(&s, all, all + 3)", "k_halve: to must not overlap from"],
  ["k_halve(&s, all + 1, all)", "k_halve: to must not overlap from"],
  ["k_halve(&s, all, all + 4)", ""],
  ["k_small(&s, all, all)", "k_small: to must not overlap from"],
  ["k_sum(&s, all, all + 1)", ""],
  ["k_turn(&s, 1, -1)", ""],
  ["k_turn(&s, 1, 0)", "k_turn: sign must be from -1 to 1 but not 0"],
];

test.for(["gcc", "clang"])(
  "the checked build names each breach, and no other call, with %s",
  async (compiler, context) => {
    needsTool(context, compiler);
    const out = scratch();
    const { files } = await compile({ kernel: "k.ts", source, out });
    expect(files["k.h"]).toMatch(/must not overlap any other array[^]*sign: -1 \| 1, in \[-1, 1\] but not 0/);
    runTool(compiler, [...STRICT, "-DK_CHECKED", "-c", "k.c"], out);
    const calls = CALLS.map(([call]) => `if (!setjmp(back)) { ${call}; puts(""); }`);
    const main = `#include <setjmp.h>
    #include <stdio.h>
    static jmp_buf back;
    #define K_CHECKED
    #define K_CONTRACT_FAILED(what) (puts(what), longjmp(back, 1))
    #include "k.c"
    static k_state s; static int16_t all[8];
    int main(void) { k_init(&s); ${calls.join("\n")} puts("end"); return 0; }`;
    writeFileSync(join(out, "main.c"), main);
    runTool(compiler, ["main.c", "-o", "main"], out);
    expect(runTool(join(out, "main"), [], out).trim().split("\n")).toEqual([
      ...CALLS.map(([, breach]) => breach),
      "end",
    ]);
  },
);

test.for(["node", "wasm", "c"])("load keeps the same rules on %s", async (engine) => {
  const kept = new Int16Array(4);
  const k = await load("k.ts", { source, set: { kept }, engine });
  const all = Int16Array.of(1, 2, 3, 4, 5, 6);
  const part = (from, length) => all.subarray(from, from + length);
  expect(() => k.keep(kept)).toThrow("keep: a overlaps kept, which is part of the state");
  expect(() => k.touch(kept)).toThrow("touch: out overlaps kept");
  expect(() => k.halve(part(0, 4), part(3, 2))).toThrow("halve: to overlaps from");
  expect(() => k.small(...Array(2).fill(part(0, 2)))).toThrow("small: to overlaps from");
  expect(() => k.turn(1, 0)).toThrow("sign must be an integer in [-1, 1] but not 0");
  expect(k.sum(part(0, 2), part(1, 2))).toBe(3);
  k.halve(part(0, 4), part(0, 2));
  expect([...all]).toEqual([1, 3, 3, 4, 5, 6]);
  k.close();
});

test("the Node engine refuses its own state as an argument", () => {
  const compiled = compileSnippet(BODY);
  const running = compiled.instantiate();
  const call = { name: "keep", args: [running.read({ keys: ["kept"] })] };
  expect(() => nodeEngine(compiled.interface, running).run([call])).toThrow("part of the state");
});
