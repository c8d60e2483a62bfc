import { expect, test } from "vitest";
import { compileSource } from "../../../compiler/compile.js";
import { compareTargets } from "../../../host/commands/verify/verify.js";
import { packagePath } from "../../../host/files/paths.js";
import { Fft } from "../../../kernels/index.js";
import { needsEngines } from "../../support/needs.js";
import { measuredSnr, signal, SIGNALS, SIZES, snrOf } from "./spectra.js";

const DIRECTIONS = ["forward", "inverse"] as const;

/** The least SNR in dB. A tone between bins loses 3 dB for each doubling, as its one peak sets the scale. */
const leastSnr = (name: string, size: number): number =>
  ({ tone: 79, impulse: 70, lowest: 200, between: Math.min(75, 93 - 3 * Math.log2(size)) })[name] ??
  Math.min(70, 81 - 1.4 * Math.log2(size));

test.for(SIZES)("%i points keep their SNR against a DFT in float64", (size) => {
  for (const name of Object.keys(SIGNALS))
    for (const direction of size > 1024 ? DIRECTIONS.slice(0, 1) : DIRECTIONS)
      expect(measuredSnr(signal(name, size), direction), `${name} ${direction}`).toBeGreaterThan(
        leastSnr(name, size),
      );
});

test.for(SIZES)("the inverse of %i points undoes the forward transform", (size) => {
  const fft = new Fft({ size });
  for (const name of ["loud", "quiet", "corners", "lowest"]) {
    const input = signal(name, size);
    const data = input.slice();
    const exponent = fft.forward(data) + fft.inverse(data);
    expect(snrOf(data, exponent, input), name).toBeGreaterThan(leastSnr("loud", size) - 4);
  }
});

test("no level, phase or bin of a tone makes a pass wrap", () => {
  for (const size of [32, 64])
    for (let level = 4000; level < 47000; level *= 1.0443)
      for (const turn of [0, 0.125, 0.3])
        for (const bin of [0, 1, 7, size / 8, size / 4]) {
          const input = Int16Array.from({ length: 2 * size }, (_, i) => {
            const part =
              level * (i % 2 ? Math.sin : Math.cos)(2 * Math.PI * (turn + (bin * (i >> 1)) / size));
            return Math.max(-32768, Math.min(32767, Math.round(part)));
          });
          expect(measuredSnr(input, "forward"), `${size} ${level} ${turn} ${bin}`).toBeGreaterThan(65);
        }
});

test("zeros stay zeros", () => {
  const data = new Int16Array(512);
  for (const direction of DIRECTIONS) new Fft()[direction](data);
  expect(data).toEqual(new Int16Array(512));
});

test.for([0, 8, 100, 16384, 64.5, NaN])("a size of %d is refused", (size) => {
  expect(() => new Fft({ size })).toThrow("size must be a power of two from 16 to 8192");
});

const callsFor = (size: number, names: readonly string[]) =>
  Object.keys(SIGNALS).flatMap((kind) => names.map((name) => ({ name, args: [signal(kind, size)] })));

test.for(SIZES)("%i points compile, and give the same bits", async (size, context) => {
  const options = { size };
  const compiled = compileSource({ file: packagePath("kernels", "common", "fft.ts"), options });
  const targets = [16, 512, 8192].includes(size) ? ["wasm", "c-sanitized", "cortex-m4"] : ["wasm"];
  needsEngines(context, ...targets);
  const results = await compareTargets(
    { compiled, prefix: "fft", options },
    callsFor(size, DIRECTIONS),
    targets,
  );
  expect(results).toEqual(targets.map((target) => ({ target, ok: true })));
});

test("it is a part of another kernel, on that kernel's state", async (context) => {
  const file = "/user/spectrum.ts";
  const text = `
    import { Fft } from "shiftadd/kernels";
    import { expectLength, type I8 } from "shiftadd/runtime";
    export class Spectrum {
      private readonly fft = new Fft({ size: 64 });
      private readonly bins = new Int16Array(128);
      take(points: Int16Array): I8 {
        expectLength(points, 128);
        this.bins.set(points);
        return this.fft.forward(this.bins);
      }
    }`;
  const packages = { "shiftadd/kernels": packagePath("kernels", "index.ts") };
  const compiled = compileSource({ file, overlay: { [file]: text }, packages });
  const targets = ["wasm", "cortex-m4"];
  needsEngines(context, ...targets);
  const results = await compareTargets(
    { compiled, prefix: "k", options: {} },
    callsFor(64, ["take"]),
    targets,
  );
  expect(results).toEqual(targets.map((target) => ({ target, ok: true })));
});
