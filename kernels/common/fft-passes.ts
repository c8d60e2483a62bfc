/**
 * The passes of a decimation-in-time FFT, in place, on interleaved Q15 points in bit-reversed order. Each returns
 * its outputs' powers ORed together, whose top bit is that of the greatest, so that the next can choose its scale.
 */
import { roundShift, sat16, shr, wrap16 } from "shiftadd/runtime";

export const powerOf = (re: number, im: number): number => re * re + im * im;

/** Stores a point, and gives its power. */
function put(data: Int16Array, at: number, re: number, im: number): number {
  data[at] = re;
  data[at + 1] = im;
  return powerOf(re, im);
}

/** `gain` is in Q16, and is chosen so that nothing wraps. */
const amplified = (v: number, gain: number): number => wrap16(shr(v * gain, 16));

/** Transforms of 2 points, times gain / 2. */
export function firstRadix2(data: Int16Array, gain: number): number {
  let powers = 0;
  for (let i = 0; i < data.length - 3; i += 4) {
    const ar = amplified(data[i], gain);
    const ai = amplified(data[i + 1], gain);
    const br = amplified(data[i + 2], gain);
    const bi = amplified(data[i + 3], gain);
    powers |= put(data, i, (ar + br) >> 1, (ai + bi) >> 1);
    powers |= put(data, i + 2, (ar - br) >> 1, (ai - bi) >> 1);
  }
  return powers;
}

/** Transforms of 4 points, times gain / 4. */
export function firstRadix4(data: Int16Array, gain: number): number {
  let powers = 0;
  for (let i = 0; i < data.length - 7; i += 8) {
    const ar = amplified(data[i], gain);
    const ai = amplified(data[i + 1], gain);
    const br = amplified(data[i + 2], gain);
    const bi = amplified(data[i + 3], gain);
    const cr = amplified(data[i + 4], gain);
    const ci = amplified(data[i + 5], gain);
    const dr = amplified(data[i + 6], gain);
    const di = amplified(data[i + 7], gain);
    const pr = (ar + br) >> 1;
    const pi = (ai + bi) >> 1;
    const qr = (ar - br) >> 1;
    const qi = (ai - bi) >> 1;
    const sr = (cr + dr) >> 1;
    const si = (ci + di) >> 1;
    const tr = (cr - dr) >> 1;
    const ti = (ci - di) >> 1;
    powers |= put(data, i, (pr + sr) >> 1, (pi + si) >> 1);
    powers |= put(data, i + 4, (pr - sr) >> 1, (pi - si) >> 1);
    powers |= put(data, i + 2, (qr + ti) >> 1, (qi - tr) >> 1);
    powers |= put(data, i + 6, (qr - ti) >> 1, (qi + tr) >> 1);
  }
  return powers;
}

/** For each k below `quarter`: w²ᵏ, wᵏ and w³ᵏ in Q15, where w = exp(−2πj / (4·quarter)). */
export function twiddlesFor(quarter: number): Int16Array {
  return Int16Array.from({ length: 6 * quarter }, (_, i) => {
    const angle = (-Math.PI * Math.floor(i / 6) * [2, 1, 3][(i % 6) >> 1]) / (2 * quarter);
    const part = Math.round(32768 * (i % 2 === 0 ? Math.cos(angle) : Math.sin(angle)));
    return Math.max(-32767, Math.min(32767, part));
  });
}

/**
 * Joins each four transforms into one, divided by 2^shift. The inputs' magnitudes must be below 2^(13 + shift). Then
 * nothing wraps, and only rounding can reach a saturation.
 */
export class Radix4 {
  private readonly twiddles: Int16Array;
  /** The points in each transform that it takes. */
  private readonly quarter: number;
  /** The shift is split between the rotations and the last sums. */
  private readonly early: number;
  private readonly late: number;
  /** Nothing needs the powers of the last pass. */
  private readonly isLast: boolean;

  constructor(twiddles: Int16Array, shift: number, isLast: boolean) {
    this.twiddles = twiddles;
    this.quarter = twiddles.length / 6;
    this.early = Math.min(shift, 1);
    this.late = shift - this.early;
    this.isLast = isLast;
  }

  run(data: Int16Array): number {
    const { twiddles: w, quarter, early, late } = this;
    let powers = 0;
    for (let start = 0; start <= data.length - 8 * quarter; start += 8 * quarter) {
      for (let k = 0; k < quarter; k++) {
        const a = start + 2 * k;
        const b = a + 2 * quarter;
        const c = a + 4 * quarter;
        const d = a + 6 * quarter;
        const ar = roundShift(data[a], early);
        const ai = roundShift(data[a + 1], early);
        const br = this.narrowed(data[b] * w[6 * k] - data[b + 1] * w[6 * k + 1]);
        const bi = this.narrowed(data[b] * w[6 * k + 1] + data[b + 1] * w[6 * k]);
        const cr = this.narrowed(data[c] * w[6 * k + 2] - data[c + 1] * w[6 * k + 3]);
        const ci = this.narrowed(data[c] * w[6 * k + 3] + data[c + 1] * w[6 * k + 2]);
        const dr = this.narrowed(data[d] * w[6 * k + 4] - data[d + 1] * w[6 * k + 5]);
        const di = this.narrowed(data[d] * w[6 * k + 5] + data[d + 1] * w[6 * k + 4]);
        const pr = sat16(ar + br);
        const pi = sat16(ai + bi);
        const qr = sat16(ar - br);
        const qi = sat16(ai - bi);
        const sr = sat16(cr + dr);
        const si = sat16(ci + di);
        const tr = sat16(cr - dr);
        const ti = sat16(ci - di);
        powers = this.noted(powers, put(data, a, sat16((pr + sr) >> late), sat16((pi + si) >> late)));
        powers = this.noted(powers, put(data, c, sat16((pr - sr) >> late), sat16((pi - si) >> late)));
        powers = this.noted(powers, put(data, b, sat16((qr + ti) >> late), sat16((qi - tr) >> late)));
        powers = this.noted(powers, put(data, d, sat16((qr - ti) >> late), sat16((qi + tr) >> late)));
      }
    }
    return powers;
  }

  private narrowed(product: number): number {
    return wrap16(roundShift(product, 15 + this.early));
  }

  private noted(powers: number, power: number): number {
    return this.isLast ? 0 : powers | power;
  }
}
