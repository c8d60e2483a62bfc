/** `sumShift` and `dotShift`: what is proved, what is counted, and the same bits on every target. */
import { expect, test } from "vitest";
import { costsOf } from "../../compiler/analysis/cost.js";
import { compileSource } from "../../compiler/compile.js";
import { compareTargets } from "../../host/commands/verify/verify.js";
import { makeCalls } from "../../host/engines/calls/vectors.js";
import { openEngine, using } from "../../host/engines/open.js";
import { compilersFor } from "../../host/engines/tools/toolchain.js";
import { packagePath } from "../../host/files/paths.js";
import { Random } from "../../host/math/random.js";
import { findCpu } from "../../targets/cpus.js";
import { checkClaims } from "../compiler/random/claims.js";
import { compileSnippet, diagnose } from "../compiler/snippet.js";
import { STRICT } from "../support/flags.js";
import { needsEngines, needsTool } from "../support/needs.js";

const returning = (value, doc = "") => `
  const t = Int32Array.of(1, 2, 3);
  ${doc}
  export function f(a: I32, b: I32, u: U32, n: UInt<5>): Int<53> { return ${value}; }`;

test.for([
  // The first sum reaches 2⁶³ − 1, and the second 2⁶³. As doubles these are equal.
  ["sumShift(32, a, b, a, -2147483647, 2147483647, 1)", []],
  ["sumShift(32, a, b, a, -2147483647, 1073741824, 2)", [308]],
  ["sumShift(32, a, b, a, b)", [308]],
  ["sat32(sumShift(31, a, b, a, b))", [308]],
  ["wrap32(sumShift(32, a, b, a, b))", []],
  ["sumShift(30, a, b, a, b) | 0", []],
  ["sumShift(32, a, b, a, b) >>> 0", [308]],
  ["wrap16(sumShift(30, a, b, a, b))", []],
  ["wrap32(sumShift(33, a, b, a, b))", [308]],
  ["wrap32(sumShift(n + 20, a, b, a, b))", [308]],
  ["wrap(sumShift(32, a, b, a, b), 33)", [308]],
  ["wrap32(shr(sumShift(32, a, b, a, b), 1))", [308]],
  ["wrap32(sumShift(5, a, b))", [301]],
  ["sumShift(31, a, u)", [302]],
  ["sumShift(31, a, -b)", [302]],
  ["sumShift(n + 40, a, b)", [306]],
  ["dotShift(0, t, 1, t, 0, 3)", [303]],
  ["dotShift(0, t, 1, t, 0, 2)", []],
])("%s gives the errors %j", ([value, codes]) => {
  expect(diagnose(returning(value)).map(({ code }) => Number(/\d+/.exec(String(code))))).toEqual(codes);
});

test.for([
  ["sumShift(31)", /pairs of factors/],
  ["sumShift(31, a, b, a)", /pairs of factors/],
  ["dotShift(0, t, 0, t, 0, 0)", /count from 1 to 256/],
  ["dotShift(0, t, 0, t, 0, 257)", /count from 1 to 256/],
  ["dotShift(0, t, 0, t, 0, n)", /count of dotShift/],
  ["dotShift(0, a, 0, t, 0, 1)", /an array/],
])("%s is refused", ([value, message]) => {
  expect(diagnose(returning(value))).toMatchObject([{ message: expect.stringMatching(message) }]);
});

test("each term is a multiplication, unless it is by a constant power of two", () => {
  const { program } = compileSnippet(returning("sumShift(31, a, b, a, 3, b, 4)"));
  expect([...costsOf(program).values()]).toEqual([{ operations: 6, multiplications: 2, divisions: 0 }]);
  const tag = "/** @multiplierless */";
  expect(diagnose(returning("sumShift(3, a, 2, -8, b)", tag))).toEqual([]);
  expect(diagnose(returning("sumShift(3, a, 2, 3, b)", tag))).toHaveLength(1);
});

const KERNEL = `
  const h = Int32Array.from({ length: 70 }, (_, i) => 2 ** 26 * Math.sin(i + 1));
  export function edge(a: I32, b: I32): Int<53> { return sumShift(11, a, b, a, -2147483647, 2147483647, 1); }
  export function cancels(a: I32, b: I32): Int<53> {
    return sumShift(11, -2147483648, -2147483648, a, b, -2147483648, 2147483647);
  }
  export function wraps(a: I32, b: I32, c: I32, n: UInt<4>): I32 {
    return wrap32(sumShift(n + 17, a, b, b, c, c, a, a, a, b, b));
  }
  export function saturates(a: I32, b: I32, c: I8): I32 { return sat32(sumShift(30, a, b, c, 1 << 30)); }
  export function small(a: I8, b: U16, n: UInt<5>): I32 { return sumShift(2 * n, a, b, 3, 5, b, 0); }
  export function fir(x: Int32Array, from: UInt<3>): I32 {
    expectLength(x, 77);
    return sat32(dotShift(31, h, 0, x, from, h.length));
  }
  export function dot(a: Int32Array, b: Int32Array): I32 {
    expectLength(a, 33); expectLength(b, 33);
    return wrap32(dotShift(31, a, 0, b, 0, 33));
  }`;

test.for(["wasm", "c-sanitized", "cortex-m0", "cortex-m4", "cortex-m55", "hexagon", "avr"])(
  "sums stay in their intervals, and agree with Node on %s",
  async (target, context) => {
    needsEngines(context, target);
    needsTool(context, "clang");
    const compiled = compileSnippet(KERNEL);
    const ends = [-(2 ** 31), 2 ** 31 - 1, -1];
    const calls = [
      ...makeCalls(compiled.interface, new Random(1), { count: 120, allowsInPlace: true }),
      ...ends.flatMap((a) =>
        ends.flatMap((b) => [
          { name: "edge", args: [a, b] },
          { name: "cancels", args: [a, b] },
          { name: "saturates", args: [a, 2 ** 30, Math.sign(b)] },
          { name: "saturates", args: [a, b, 0] },
          { name: "wraps", args: [a, b, a, 15] },
        ]),
      ),
    ];
    expect(checkClaims(compiled, calls).breaches).toEqual([]);
    const builds = target.startsWith("cortex")
      ? compilersFor(findCpu(target)).map((compiler) => ({ compiler, flags: STRICT }))
      : [{}];
    for (const build of builds) {
      const results = await compareTargets(
        { compiled, prefix: "kernel", options: {} },
        calls,
        [target],
        build,
      );
      expect(results).toEqual([{ target, ok: true }]);
    }
  },
);

test("two Q31 biquads take at most 2,200 instructions for 64 samples on the Cortex-M4", async (context) => {
  needsEngines(context, "cortex-m4");
  const compiled = compileSource({ file: packagePath("examples/biquad-q31/biquad-q31.ts") });
  const call = { name: "process", args: [new Int32Array(64).fill(2 ** 28), new Int32Array(64)] };
  const [{ work }] = using(await openEngine(compiled, "cortex-m4"), (engine) => engine.run([call]));
  expect(work).toBeLessThanOrEqual(2200);
});
