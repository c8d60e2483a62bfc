/** The filter command, and its API. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readMatrix, writeMatrix } from "../../../../host/files/index.js";
import { writeWav } from "../../../../host/files/wav-write.js";
import { readWav } from "../../../../host/files/wav.js";
import { decibels, relativeError } from "../../../../host/math/matrix.js";
import { scratch, shiftadd } from "../../../support/cli.js";
import { convolve, filter, jakesChannel, Random } from "../../../kernels/filters/built.js";

const PATH = [0.5, 0, -0.25, 0.1];
const vector = (data, complex = false) => ({
  rows: data.length / (complex ? 2 : 1),
  columns: 1,
  complex,
  data,
});

function signals(length = 6000) {
  const random = new Random(1);
  const input = Float64Array.from({ length }, () => 0.1 * random.normal());
  return { input, desired: convolve(input, PATH) };
}

test("long files stream with progress, and every engine writes the same", () => {
  const [cwd, { input, desired }] = [scratch(), signals(70_000)];
  writeFileSync(join(cwd, "u.wav"), writeWav({ ...vector(input), sampleRate: 16000 }));
  writeMatrix(join(cwd, "d.npy"), vector(desired));
  const written = ["node", "wasm", "c"].map((engine) => {
    const args = `filter --input u.wav --desired d.npy --taps 4 --out-error e.wav --out-taps w.csv --json --engine ${engine}`;
    const { status, stdout, stderr } = shiftadd(args.split(" "), { cwd });
    expect(status, stderr).toBe(0);
    expect(stderr).toContain("100%");
    expect(JSON.parse(stdout)).toMatchObject({ kernel: "dcd-rls", samples: 70_000, recoveries: 0 });
    return Buffer.concat(["e.wav", "w.csv"].map((name) => readFileSync(join(cwd, name))));
  });
  expect(written.every((bytes) => bytes.equals(written[0]))).toBe(true);
  expect(decibels(relativeError(readMatrix(join(cwd, "w.csv")).data, PATH))).toBeLessThan(-60);
  const error = readWav(readFileSync(join(cwd, "e.wav")));
  expect(error).toMatchObject({ rows: 70_000, sampleRate: 16000 });
  expect(error.data[0]).toBeCloseTo(desired[0], 4);
});

test("signals of unequal sample rate exit with 2 and write nothing", () => {
  const cwd = scratch();
  for (const sampleRate of [8000, 16000])
    writeFileSync(join(cwd, `${sampleRate}.wav`), writeWav({ ...vector(signals(10).input), sampleRate }));
  const args = "filter --input 8000.wav --desired 16000.wav --taps 4 --out-error e.npy";
  const { status, stderr } = shiftadd(args.split(" "), { cwd });
  expect([status, existsSync(join(cwd, "e.npy"))]).toEqual([2, false]);
  expect(stderr).toMatch(/8000 Hz.*16000 Hz. Resample/);
});

test.for([
  [{ desired: [1, 2] }, /input has 6000 samples, but the desired signal has 2/],
  [{ input: [1, NaN] }, /input: sample 2 is NaN/],
  [{ input: [] }, /holds 0 numbers/],
  [{ taps: undefined }, /--taps 256/],
  [{ taps: 1e9 }, /taps must be a whole number from 1 to 2048/],
  [{ forgetting: 1 }, /forgetting must be a number from 0.6 to 0.99995/],
  [{ sigma: -1 }, /sigma must be/],
  [{ kernel: "hl0-dcd" }, /is a solver/],
  [{ kernel: "sparls", set: { gamma: 3 } }, /gamma needs sigma/],
  [{ kernel: "arcd-g", input: vector(new Float64Array(12000), true) }, /is for real signals/],
])("bad request %# is refused", async ([change, message]) => {
  await expect(filter({ ...signals(), taps: 4, ...change })).rejects.toThrow(message);
});

test.for([
  [1e-9, 1e9],
  [1e200, 1e150],
])("the taps follow an input times %d and a desired signal times %d", async ([p, q]) => {
  const { input, desired } = signals();
  const { taps } = await filter({
    input: input.map((x) => x * p),
    desired: desired.map((x) => x * q),
    taps: 4,
  });
  expect(
    decibels(
      relativeError(
        taps.data,
        PATH.map((tap) => (tap * q) / p),
      ),
    ),
  ).toBeLessThan(-60);
});

test("taps far larger than the signals' ratio get headroom by themselves", async () => {
  const input = convolve(signals(20_000).input, Array(64).fill(1));
  const result = await filter({ input, desired: convolve(input, [1, -1]), taps: 2, forgetting: 0.99 });
  expect(result).toMatchObject({ headroom: 2, saturated: false });
  expect(decibels(relativeError(result.taps.data, [1, -1]))).toBeLessThan(-40);
});

test("complex signals give complex taps, and silence gives zeros", async () => {
  const { input, desired, truth } = jakesChannel(new Random(1), {
    taps: 8,
    complex: true,
    sigma: 0,
    length: 6000,
  });
  const { taps } = await filter({ input: vector(input, true), desired: vector(desired, true), taps: 8 });
  expect(decibels(relativeError(taps.data, truth(0)))).toBeLessThan(-60);
  const silent = await filter({ input: [0, 0, 0], desired: [0, 0, 0], taps: 2 });
  expect([silent.attenuation, ...silent.taps.data, ...silent.error.data]).toEqual([null, 0, 0, 0, 0, 0]);
});
