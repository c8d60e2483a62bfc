/** Five kernels as a DSP engineer would write them (the biquad is in examples/), against known answers. */
import { expect, test } from "vitest";
import { expectTargetsAgree, load, matchers } from "../../host/commands/testing/index.js";
import { needsEngines } from "../support/needs.js";

expect.extend(matchers);

const file = (name) => new URL(`./natural/${name}.ts`, import.meta.url);

test.for(["cordic", "fft", "crc", "pid"])("%s gives the same bits everywhere", async (name, context) => {
  const on = ["wasm", "c-sanitized", "cortex-m4"];
  needsEngines(context, ...on);
  await expect(expectTargetsAgree(file(name), { on })).resolves.toBeUndefined();
});

test("the CRCs give their check values", async () => {
  const crc = await load(file("crc"), { engine: "wasm" });
  const text = new TextEncoder().encode("123456789");
  expect(crc.crc32(text)).toBe(0xcbf43926);
  expect(crc.crc16(text)).toBe(0x29b1);
  expect(text.reduce((sum, byte) => crc.crc8(sum, byte), 0)).toBe(0xa1);
});

test("CORDIC follows the sine and the arc tangent", async () => {
  const { sine, phase } = await load(file("cordic"), { engine: "wasm" });
  const angles = Array.from({ length: 64 }, (_, i) => i * 1021 - 32000);
  const radians = angles.map((angle) => (angle * Math.PI) / 32768);
  expect(angles.map((angle) => sine(angle) / 2 ** 28)).toHaveWorstError(radians.map(Math.sin), 4e-5);
  const phases = radians.map((r) => phase(Math.round(30000 * Math.cos(r)), Math.round(30000 * Math.sin(r))));
  expect(phases).toHaveWorstError(
    angles.map((angle) => angle & 0xffff),
    1,
  );
});

test.for([16, 4096])("the FFT of %i points puts a tone in its bin", async (size) => {
  const fft = await load(file("fft"), { engine: "wasm", set: { size } });
  const [re, im] = [Math.cos, Math.sin].map((wave) =>
    Int16Array.from({ length: size }, (_, n) => 20000 * wave((2 * Math.PI * 3 * n) / size)),
  );
  fft.transform(re, im);
  expect(re).toHaveWorstError(
    re.map((_, k) => (k === 3 ? 20000 : 0)),
    Math.log2(size) + 4,
  );
});

test("the PID loop brings a lagging plant to its setpoint", async () => {
  const pid = await load(file("pid"), { engine: "wasm" });
  let measured = 0;
  for (let n = 0; n < 1000; n++) measured += Math.round((pid.update(5000, measured) - measured) / 8);
  expect(Math.abs(measured - 5000)).toBeLessThanOrEqual(4);
  pid.reset();
  expect(pid.state()).toEqual({ integral: 0, previous: 0, slope: 0 });
});
