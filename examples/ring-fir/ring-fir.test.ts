import { expectTargetsAgree, load, matchers } from "shiftadd/testing";
import { expect, test } from "vitest";
import type { RingFir } from "./ring-fir.js";

expect.extend(matchers);

const file = new URL("./ring-fir.ts", import.meta.url);
const tones = Int16Array.from({ length: 500 }, (_, n) => 12000 * (Math.sin(0.1 * n) + Math.sin(2 * n)));

/** The same filter in floats, as a plain convolution. */
function model(input: Int16Array, taps: number, cutoff: number): number[] {
  const response = Array.from({ length: taps }, (_, i) => {
    const x = 2 * Math.PI * cutoff * (i - (taps - 1) / 2);
    return 2 * cutoff * (x ? Math.sin(x) / x : 1) * (0.54 - 0.46 * Math.cos((2 * Math.PI * i) / (taps - 1)));
  });
  return Array.from(input, (_, n) => response.reduce((sum, h, i) => sum + h * (input[n - i] ?? 0), 0));
}

test.for([
  ["node", 31],
  ["wasm", 31],
  ["c", 31],
  ["c", 100],
] as const)("it follows the float model on %s with %i taps", async ([engine, taps]) => {
  const fir = await load<RingFir>(file, { engine, set: { taps } });
  const output = tones.map((sample) => fir.step(sample));
  fir.close();
  expect(output).toHaveSnr(model(tones, taps, 0.1), 70);
  expect(output).toHaveWorstError(model(tones, taps, 0.1), 5);
});

test("all targets agree, at the extremes too", async () => {
  await expect(expectTargetsAgree(file)).resolves.toBeUndefined();
});
