import { countOverflows, expectTargetsAgree, load, matchers } from "shiftadd/testing";
import { expect, test } from "vitest";
import type { Biquad } from "./biquad.js";

expect.extend(matchers);

const file = new URL("./biquad.ts", import.meta.url);
const tones = Int16Array.from({ length: 2000 }, (_, n) => 12000 * (Math.sin(0.1 * n) + Math.sin(2 * n)));

/** The same filter in floats. */
function model(input: Int16Array, cutoff: number): number[] {
  const k = Math.tan(Math.PI * cutoff);
  const [a0, a1, a2] = [1 + Math.SQRT2 * k + k * k, 2 * (k * k - 1), 1 - Math.SQRT2 * k + k * k];
  const y: number[] = [];
  input.forEach((x, n) => {
    const forward = k * k * (x + 2 * (input[n - 1] ?? 0) + (input[n - 2] ?? 0));
    y.push((forward - a1 * (y[n - 1] ?? 0) - a2 * (y[n - 2] ?? 0)) / a0);
  });
  return y;
}

test.for(["node", "wasm", "c"])("it follows the float model on %s", async (engine) => {
  const biquad = await load<Biquad>(file, { engine, set: { cutoff: 0.2 } });
  const output = new Int16Array(tones.length);
  biquad.process(tones, output);
  biquad.close();
  expect(output).toHaveSnr(model(tones, 0.2), 75);
  expect(output).toHaveWorstError(model(tones, 0.2), 2);
});

test("all targets agree, at the extremes too", async () => {
  await expect(expectTargetsAgree(file)).resolves.toBeUndefined();
});

test("tones pass unclipped, but a full-scale step overshoots and saturates", async () => {
  const { kernel, overflows } = await countOverflows<Biquad>(file);
  kernel.process(tones, new Int16Array(tones.length));
  expect(overflows()).toMatchObject([{ text: "sat16(roundShift(sum, Q))", evaluated: 2000, changed: 0 }]);
  for (let n = 0; n < 20; n++) kernel.step(32767);
  expect(overflows()[0].changed).toBeGreaterThan(0);
});
