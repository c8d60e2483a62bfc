/** The signals on which the FFT is measured, and its SNR against a DFT in float64. */
import { Random } from "../../../host/math/random.js";
import { Fft } from "../../../kernels/index.js";

export const SIZES = Array.from({ length: 10 }, (_, i) => 16 << i);

const tone = (bin: number) => (i: number, size: number) =>
  Math.round(32767 * (i % 2 ? Math.sin : Math.cos)((2 * Math.PI * bin * (i >> 1)) / size));

/** Each gives element `i` of `size` interleaved points. */
export const SIGNALS: Record<string, (i: number, size: number, random: Random) => number> = {
  loud: (_i, _size, random) => random.integer(-32768, 32767),
  quiet: (_i, _size, random) => random.integer(-8, 8),
  corners: (_i, _size, random) => random.pick([-32768, 32767]),
  tone: tone(3),
  between: tone(3.37),
  impulse: (i) => (i === 2 ? 32767 : 0),
  lowest: () => -32768,
};

export function signal(name: string, size: number): Int16Array {
  const random = new Random(size);
  return Int16Array.from({ length: 2 * size }, (_, i) => SIGNALS[name](i, size, random));
}

function dft(x: Int16Array, isInverse: boolean): Float64Array {
  const size = x.length / 2;
  const [cos, sin] = [Math.cos, Math.sin].map((part) =>
    Float64Array.from({ length: size }, (_, n) => part(((isInverse ? 2 : -2) * Math.PI * n) / size)),
  );
  const out = new Float64Array(x.length);
  for (let k = 0; k < size; k++) {
    let [re, im] = [0, 0];
    for (let n = 0; n < size; n++) {
      const at = (n * k) & (size - 1);
      re += x[2 * n] * cos[at] - x[2 * n + 1] * sin[at];
      im += x[2 * n] * sin[at] + x[2 * n + 1] * cos[at];
    }
    out.set(isInverse ? [re / size, im / size] : [re, im], 2 * k);
  }
  return out;
}

/** In dB, of data · 2^exponent. */
export function snrOf(data: Int16Array, exponent: number, exact: ArrayLike<number>): number {
  let [power, error] = [0, 0];
  data.forEach((value, i) => {
    power += exact[i] ** 2;
    error += (value * 2 ** exponent - exact[i]) ** 2;
  });
  return 10 * Math.log10(power / error);
}

export function measuredSnr(input: Int16Array, direction: "forward" | "inverse"): number {
  const data = input.slice();
  const exponent = new Fft({ size: input.length / 2 })[direction](data);
  return snrOf(data, exponent, dft(input, direction === "inverse"));
}
