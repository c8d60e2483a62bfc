import { expectTargetsAgree, load, matchers } from "shiftadd/testing";
import { expect, test } from "vitest";
import type { BiquadQ31 } from "./biquad-q31.js";

expect.extend(matchers);

const file = new URL("./biquad-q31.ts", import.meta.url);
const tones = Int32Array.from({ length: 640 }, (_, n) => 2 ** 28 * (Math.sin(0.1 * n) + Math.sin(2 * n)));

/** A fourth-order Butterworth low-pass in floats. */
function model(input: Int32Array, cutoff: number): number[] {
  const k = Math.tan(Math.PI * cutoff);
  const section = (x: number[], angle: number): number[] => {
    const d = 2 * k * Math.cos(angle);
    const y: number[] = [];
    x.forEach((now, n) => {
      const forward = k * k * (now + 2 * (x[n - 1] ?? 0) + (x[n - 2] ?? 0));
      const back = 2 * (k * k - 1) * (y[n - 1] ?? 0) + (1 - d + k * k) * (y[n - 2] ?? 0);
      y.push((forward - back) / (1 + d + k * k));
    });
    return y;
  };
  return [Math.PI / 8, (3 * Math.PI) / 8].reduce(section, Array.from(input));
}

test.for(["node", "wasm", "c"])("it follows the float model, block by block, on %s", async (engine) => {
  const filter = await load<BiquadQ31>(file, { engine, set: { cutoff: 0.2 } });
  const output = new Int32Array(tones.length);
  for (let n = 0; n < tones.length; n += 64) {
    const block = tones.slice(n, n + 64);
    filter.process(block, block);
    output.set(block, n);
  }
  filter.close();
  expect(output).toHaveSnr(model(tones, 0.2), 155);
  expect(output).toHaveWorstError(model(tones, 0.2), 4);
});

test("all targets agree, at the extremes too", async () => {
  await expect(expectTargetsAgree(file)).resolves.toBeUndefined();
});
