import { expectTargetsAgree, load, matchers } from "shiftadd/testing";
import { expect, test } from "vitest";
import type { Cascade } from "./cascade.js";

expect.extend(matchers);

const file = new URL("./cascade.ts", import.meta.url);
const tones = Int16Array.from({ length: 640 }, (_, n) => 9000 * (Math.sin(0.1 * n) + Math.sin(2 * n)));

/** An eighth-order Butterworth low-pass at a fifth of the sample rate, as four stages in Q14. */
const coefficients = Int16Array.from(
  [7, 5, 3, 1].flatMap((pole) => {
    const k = Math.tan(0.2 * Math.PI);
    const damping = 2 * k * Math.sin((pole * Math.PI) / 16);
    const stage = [k * k, 2 * k * k, k * k, 2 * (k * k - 1), 1 - damping + k * k];
    return stage.map((value) => Math.round((value * 2 ** 14) / (1 + damping + k * k)));
  }),
);

/** The same filter in floats. */
function model(input: Int16Array): number[] {
  let x = [...input];
  for (let at = 0; at < coefficients.length; at += 5) {
    const [b0, b1, b2, a1, a2] = [...coefficients.subarray(at, at + 5)].map((value) => value / 2 ** 14);
    const y: number[] = [];
    for (let n = 0; n < x.length; n++)
      y.push(
        b0 * x[n] + b1 * (x[n - 1] ?? 0) + b2 * (x[n - 2] ?? 0) - a1 * (y[n - 1] ?? 0) - a2 * (y[n - 2] ?? 0),
      );
    x = y;
  }
  return x;
}

test.for(["node", "wasm", "c"])("it follows the float model from block to block on %s", async (engine) => {
  const cascade = await load<Cascade>(file, { engine });
  const output = tones.slice();
  for (let at = 0; at < output.length; at += 64) cascade.process(coefficients, output.subarray(at, at + 64));
  cascade.close();
  expect(output).toHaveSnr(model(tones), 75);
  expect(output).toHaveWorstError(model(tones), 3);
});

test("all targets agree, at the extremes too", async () => {
  await expect(expectTargetsAgree(file)).resolves.toBeUndefined();
});
