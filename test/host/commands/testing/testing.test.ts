import { expect, test } from "vitest";
import {
  countOverflows,
  expectTargetsAgree,
  formatOverflows,
  load,
  matchers,
  snr,
} from "../../../../host/commands/testing/index.js";
import { withImports } from "../../../compiler/snippet.js";
import { needsEngines } from "../../../support/needs.js";

expect.extend(matchers);

const source = withImports(`export class Sum {
  private total = 0;
  add(a: Int16Array, gain: U8): void {
    expectLength(a, 2); expectRange(gain, 1, 4);
    for (const v of a) this.total = sat16(this.total + v * gain);
  }
  get value(): I16 { return this.total; }
  low(): I8 { return wrap((this.total * 2 ** 20 | 0) >> 20, 8); }
}`);

test.for(["node", "wasm", "c"])(
  "on %s a loaded kernel keeps its state, and refuses a broken contract",
  async (engine, context) => {
    needsEngines(context, engine);
    const sum = await load("sum.ts", { source, engine });
    sum.add(Int16Array.of(1, 2), 2);
    sum.add(Int16Array.of(3, 4), 1);
    expect([sum.value, sum.state()]).toEqual([13, { total: 13 }]);
    expect(() => sum.add(Int16Array.of(1), 1)).toThrow(/a must have 2 elements, not 1/);
    expect(() => sum.add(Int16Array.of(1, 2), 5)).toThrow(/gain must be an integer in \[1, 4\], not 5/);
    expect(() => sum.add([1, 2], 1)).toThrow(/a must be an Int16Array/);
    sum.close();
  },
);

test("overflows are counted by source line", async () => {
  const { kernel, overflows } = await countOverflows("sum.ts", { source });
  kernel.add(Int16Array.of(20000, 20000), 1);
  kernel.low();
  expect(overflows().map(({ line, evaluated, changed }) => [line, evaluated, changed])).toEqual([
    [5, 2, 1],
    [8, 1, 0],
    [8, 1, 1],
  ]);
  expect(formatOverflows(overflows())).toMatch(
    /^sum\.ts:5:37: sat16\(this.total \+ v \* gain\) changed 1 of 2 values\n/,
  );
});

test("expectTargetsAgree repeats the user's calls, and names a difference", async () => {
  const drive = (sum) => (sum.add(Int16Array.of(7, 8), 3), sum.value);
  await expect(expectTargetsAgree("sum.ts", { source, on: ["wasm"], drive })).resolves.toBeUndefined();
  // The constructor runs once for the compiler and again for Node, so this one gives them different values.
  const unsteady = withImports(
    "export class K { n = (globalThis.built = (globalThis.built ?? 0) + 1); f(): I32 { return this.n; } }",
  );
  await expect(expectTargetsAgree("k.ts", { source: unsteady, on: ["wasm"] })).rejects.toThrow(
    /wasm differs from Node: call 1, f: result is \d, but Node gives \d/,
  );
});

test("the matchers measure SNR and worst error, and fail on NaN", () => {
  expect(snr([9, 0], [10, 0])).toBeCloseTo(20);
  expect(() => expect([9, 0]).toHaveSnr([10, 0], 21)).toThrow(/at least 21 dB, but it is 20.00 dB/);
  expect(() => expect([1, 5]).toHaveWorstError([1, 2], 2)).toThrow(/it is 3: element 1 is 5, against 2/);
  expect([NaN, 1]).not.toHaveWorstError([0, 1], 9);
  expect([NaN, 1]).not.toHaveSnr([0, 1], -99);
  expect(() => snr([1], [1, 2])).toThrow(/Cannot compare/);
});
