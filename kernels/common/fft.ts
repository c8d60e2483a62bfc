import { clamp, expectLength, type I8 } from "shiftadd/runtime";
import { firstRadix2, firstRadix4, powerOf, Radix4, twiddlesFor } from "./fft-passes.js";

export interface FftOptions {
  /** The number of points: a power of two from 16 to 8,192. */
  readonly size?: number;
}

/** The pairs of points that bit reversal exchanges. */
function swapsFor(bits: number): Uint16Array {
  const pairs: number[] = [];
  for (let i = 0; i < 2 ** bits; i++) {
    let reversed = 0;
    for (let bit = 0; bit < bits; bit++) reversed = 2 * reversed + ((i >> bit) & 1);
    if (i < reversed) pairs.push(i, reversed);
  }
  return Uint16Array.from(pairs);
}

function swap(data: Int16Array, a: number, b: number): void {
  const ar = data[2 * a];
  const ai = data[2 * a + 1];
  const br = data[2 * b];
  const bi = data[2 * b + 1];
  data[2 * a] = br;
  data[2 * a + 1] = bi;
  data[2 * b] = ar;
  data[2 * b + 1] = ai;
}

const powerAt = (data: Int16Array, n: number): number => powerOf(data[2 * n], data[2 * n + 1]);

/** The least n for which every magnitude is below 2ⁿ, given the powers ORed together. */
const magnitudeBits = (powers: number): number => (33 - Math.clz32(powers)) >> 1;

/**
 * A complex FFT in place, on interleaved 16-bit points, in block floating point: the result is data · 2^exponent, in
 * the input's units. Any input is allowed. Each pass scales by as little as its largest input permits.
 */
export class Fft {
  private readonly size: number;
  private readonly bits: number;
  private readonly swaps: Uint16Array;
  /** Each pass after the first, with a shift of 0, 1 and 2. */
  private readonly passes: Radix4[][] = [];

  constructor({ size = 256 }: FftOptions = {}) {
    this.size = size;
    this.bits = Math.round(Math.log2(size));
    if (size !== 2 ** this.bits || size < 16 || size > 8192)
      throw new RangeError(`size must be a power of two from 16 to 8192, but is ${size}.`);
    this.swaps = swapsFor(this.bits);
    for (let quarter = this.bits % 2 === 0 ? 4 : 2; quarter < size; quarter *= 4) {
      const twiddles = twiddlesFor(quarter);
      this.passes.push([0, 1, 2].map((shift) => new Radix4(twiddles, shift, 4 * quarter === size)));
    }
  }

  /** X[k] = Σ x[n]·exp(−2πj·nk / size). Returns the exponent. */
  forward(data: Int16Array): I8 {
    expectLength(data, 2 * this.size);
    let powers = 0;
    for (let n = 0; n < this.size; n++) powers |= powerAt(data, n);
    return this.transform(data, powers);
  }

  /** x[n] = Σ X[k]·exp(2πj·nk / size) / size. Returns the exponent, which includes the division. */
  inverse(data: Int16Array): I8 {
    const { size } = this;
    expectLength(data, 2 * size);
    // This is the forward transform of X[−k].
    let powers = powerAt(data, 0);
    for (let k = 1; k <= size >> 1; k++) {
      powers |= powerAt(data, k) | powerAt(data, size - k);
      swap(data, k, size - k);
    }
    return this.transform(data, powers) - this.bits;
  }

  private transform(data: Int16Array, inputPowers: number): number {
    const { swaps } = this;
    for (let i = 0; i < swaps.length - 1; i += 2) swap(data, swaps[i], swaps[i + 1]);

    // The first pass brings the largest magnitude to between 2¹⁴ and 2¹⁵.
    const up = Math.min(15 - magnitudeBits(inputPowers), 14);
    const gain = 1 << (16 + up);
    const isOdd = this.bits % 2 === 1;
    let powers = isOdd ? firstRadix2(data, gain) : firstRadix4(data, gain);
    let exponent = (isOdd ? 1 : 2) - up;

    for (const pass of this.passes) {
      const shift = clamp(magnitudeBits(powers) - 13, 0, 2);
      powers = pass[shift].run(data);
      exponent += shift;
    }
    return exponent;
  }
}
