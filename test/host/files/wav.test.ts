/** WAV files: those of other programs, odd but legal ones, and damaged ones. */
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { UsageError } from "../../../compiler/errors.js";
import { openWav, readWav } from "../../../host/files/wav.js";
import { wavEncoder, writeWav } from "../../../host/files/wav-write.js";
import { Random } from "../../../host/math/random.js";
import { scratch } from "../../support/cli.js";

const SCIPY_FILES = "/usr/lib/python3/dist-packages/scipy/io/tests/data";

/** Each file that SciPy reads with no complaint about its end, as its rate and its channels with full scale as ±1. */
const READ_ALL = `
import glob, json, sys, warnings
from scipy.io import wavfile
warnings.simplefilter("ignore")
warnings.filterwarnings("error", message="Reached EOF")
found = {}
for path in glob.glob(sys.argv[1] + "/*.wav"):
    try: rate, x = wavfile.read(path)
    except Exception: continue
    kind, full = x.dtype.kind, 2.0 ** (8 * x.dtype.itemsize - 1)
    x = x.astype(float) if kind == "f" else x / full - (kind == "u")
    found[path] = [rate, x.flatten("F").tolist()]
print(json.dumps(found))`;

function readBySciPy(context, folder) {
  context.skip(!existsSync(SCIPY_FILES), "needs SciPy: apt-get install python3-scipy");
  return Object.entries(
    JSON.parse(execFileSync("/usr/bin/python3", ["-c", READ_ALL, folder], { encoding: "utf8" })),
  );
}

const u32 = (value) => Buffer.from(Uint32Array.of(value).buffer);
const chunk = (name, body, size = body.length) =>
  Buffer.concat([Buffer.from(name), u32(size), body, Buffer.alloc(body.length % 2)]);
const format = (tag, channels, bytes) =>
  chunk(
    "fmt ",
    Buffer.from(Uint16Array.of(tag, channels, 8000, 0, 0, 0, channels * bytes, 8 * bytes).buffer),
  );
const riff = (...chunks) => chunk("RIFF", Buffer.concat([Buffer.from("WAVE"), ...chunks]));
const STEREO = Buffer.from(Int16Array.of(-32768, 1, 16384, 2).buffer);
const steps = (bytes, channel) => [...readWav(bytes, channel).data].map((value) => 32768 * value);

test("SciPy's well-formed files read as SciPy reads them", (context) => {
  const files = readBySciPy(context, SCIPY_FILES);
  expect(files.length).toBeGreaterThanOrEqual(15);
  for (const [path, [sampleRate, samples]] of files) {
    const recording = readWav(readFileSync(path));
    expect([recording.sampleRate, [...recording.data]], path).toEqual([sampleRate, samples]);
  }
});

test("SciPy reads what is written", (context) => {
  const [folder, data] = [scratch(), Float64Array.of(0.5, -3, 2 ** -40, 1, 0, -0.25)];
  writeFileSync(
    join(folder, "x.wav"),
    writeWav({ rows: 3, columns: 2, complex: false, data, sampleRate: 44100 }),
  );
  expect(readBySciPy(context, folder)[0][1]).toEqual([44100, [...data]]);
});

test("odd-sized chunks, any order, an unknown size and a chosen channel give the same samples", () => {
  const [fmt, data, odd] = [format(1, 2, 2), chunk("data", STEREO), chunk("LIST", Buffer.from("abc"))];
  for (const file of [
    riff(fmt, data),
    riff(odd, fmt, odd, data, odd),
    riff(data, fmt),
    riff(fmt, chunk("data", STEREO, 2 ** 32 - 1)),
  ]) {
    expect(steps(file)).toEqual([-32768, 16384, 1, 2]);
    expect(steps(file, 2)).toEqual([1, 2]);
  }
});

test("µ-law and A-law give the levels of G.711", () => {
  const codes = (...bytes) => chunk("data", Buffer.from(bytes));
  expect(steps(riff(format(7, 1, 1), codes(0, 0x7f, 0x80, 0xef, 0xfe)))).toEqual([-32124, 0, 32124, 132, 8]);
  expect(steps(riff(format(6, 1, 1), codes(0x2a, 0x55, 0xd5, 0xc5, 0xaa)))).toEqual([
    -32256, -8, 8, 264, 32256,
  ]);
});

test("a file past 4 GiB is written as RF64, and read a block at a time", () => {
  const length = 2 ** 31;
  const { header } = wavEncoder({ length, complex: false, sampleRate: 48000 });
  const read = (at, size) => Buffer.concat([header.subarray(at)], size);
  const table = openWav({ size: header.length + 4 * length, read });
  expect(table).toMatchObject({ rows: length, columns: 1, sampleRate: 48000 });
  const [first] = table.blocks(0);
  expect(first.length).toBe(65536);
});

test("what cannot be read says why", () => {
  const file = riff(format(1, 2, 2), chunk("data", STEREO));
  for (let size = 4; size < file.length; size++)
    expect(() => readWav(file.subarray(0, size))).toThrow(/cut short.*byte/);
  expect(() => readWav(file, 3)).toThrow(/Choose from 1 to 2/);
  expect(() => readWav(Buffer.from("ID3 and so on"))).toThrow(/not a WAV file/);
  expect(() => readWav(riff(format(2, 1, 1), chunk("data", STEREO)))).toThrow(/compressed/);
  expect(() => readWav(riff(format(3, 1, 4), chunk("data", u32(0x7fc00000))))).toThrow(
    /row 1, column 1 is NaN/,
  );
});

test("seeded corruption gives samples or a UsageError", () => {
  const random = new Random(1);
  const long = Buffer.concat([wavEncoder({ length: 2 ** 31, complex: false }).header, STEREO]);
  const files = [
    riff(format(1, 2, 2), chunk("data", STEREO)),
    riff(format(0xfffe, 1, 4), chunk("data", STEREO)),
    long,
  ];
  for (let trial = 0; trial < 5000; trial++) {
    const file = Buffer.from(random.pick(files));
    for (let n = random.integer(1, 4); n > 0; n--)
      file[random.integer(0, file.length - 1)] = random.pick([0, 255, random.integer(0, 255)]);
    try {
      expect(readWav(file).data.every(Number.isFinite)).toBe(true);
    } catch (error) {
      expect(error).toBeInstanceOf(UsageError);
    }
  }
});
