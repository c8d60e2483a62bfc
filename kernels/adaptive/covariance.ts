/**
 * Φ = Σ λ^(t−s)·u(s)·u(s)ᴴ in O(N) operations a sample, with only its upper triangle stored.
 *
 * For a delay line Φ(t)[i+1, j+1] = Φ(t−1)[i, j]. So nothing moves: tap i lives at the place (head + i) mod N,
 * `head` steps back, and one new column is written. The element of places q ≤ p is at offsets[p] + q.
 */
import { mulShift, roundShift, sat32, shr, wrap32 } from "shiftadd/runtime";
import { Correlation } from "./correlation.js";
import type { DelayLine } from "./delay-line.js";
import type { Window } from "./window.js";

/** The half matrix of this many real taps takes 8 MB. */
export const MOST_TAPS = 2048;

export class Covariance {
  private readonly window: Window;
  /** The first column, at full precision. The recursion runs on this, so the matrix's rounding never builds up. */
  readonly column: Correlation;
  /** Φ / 2^shift, in squared steps. */
  readonly values: Int32Array;
  readonly shift: number;
  readonly offsets: Int32Array;
  private head = 0;
  /** A ridge on the diagonal, in squared steps. The input wears it away within some 4N samples, so it leaves no bias. */
  private ridge: number;
  private readonly firstRidge: number;
  /** The share of the input's power that comes off the ridge, in Q16. */
  private readonly wear: number;

  /** The ridge starts at `ridge` times δ. */
  constructor(window: Window, ridge = 0) {
    const { taps, parts, headroom } = window;
    this.window = window;
    this.column = new Correlation(window, headroom);
    this.values = new Int32Array(((taps * (taps + 1)) / 2) * parts);
    this.shift = headroom;
    this.ridge = this.firstRidge = Math.round(ridge * window.start);
    this.wear = Math.ceil((2 ** 16 * ridge) / (4 * taps));
    this.offsets = Int32Array.from({ length: taps }, (_, p) => (p * (p + 1)) / 2);
    this.column.reset(window.start);
  }

  reset(): void {
    this.values.fill(0);
    this.head = 0;
    if (this.firstRidge > 0) this.ridge = this.firstRidge;
    this.column.reset(this.window.start);
  }

  placeOf(tap: number): number {
    const place = this.head + tap;
    return place < this.window.taps ? place : place - this.window.taps;
  }

  /**
   * Φ[tap, tap]. A tap that no sample has reached yet has δ. That is left out of `values`,
   * so that the state starts as zeros and needs no copy in flash.
   */
  diagonal(tap: number): number {
    const { parts, start, load } = this.window;
    const p = this.placeOf(tap);
    const stored = this.values[(this.offsets[p] + p) * parts];
    return stored > 0 ? stored : (start >> this.shift) + load;
  }

  update(line: DelayLine): void {
    const { taps, parts, complex, load } = this.window;
    this.column.follow(line);
    const head = this.head > 0 ? this.head - 1 : taps - 1;
    this.head = head;

    const { values, offsets } = this;
    const source = this.column.values;
    const down = this.shift - this.column.shift;
    const half = (1 << down) >> 1;
    const own = offsets[head] * parts;
    const wrapped = (taps - head) * parts;
    for (let word = 0; word < head * parts; word++)
      values[own + word] = wrap32(source[wrapped + word] + half) >> down;
    for (let q = head; q < taps; q++) {
      const mirror = (offsets[q] + head) * parts;
      values[mirror] = wrap32(source[(q - head) * parts] + half) >> down;
      if (complex) values[mirror + 1] = wrap32(half - source[(q - head) * parts + 1]) >> down;
    }
    if (this.firstRidge > 0) {
      const newest = line.samples[line.first * parts];
      const worn = this.window.accumulate(this.ridge, -mulShift(newest * newest, this.wear, 16));
      this.ridge = Math.min(this.firstRidge, worn);
    }
    values[own + head * parts] = wrap32(values[own + head * parts] + shr(this.ridge, this.shift) + load);
  }

  /** Equation (15) of Onose and Dumitrescu in full, for a real regressor that is not a delay line. */
  updateAll(regressor: Int16Array): void {
    const { values, offsets, shift } = this;
    const { taps, rate, start, load } = this.window;
    this.head = 0;
    for (let p = 0; p < taps; p++) {
      const own = offsets[p];
      const scaled = regressor[p];
      if (values[own + p] <= 0) values[own + p] = (start >> shift) + load;
      for (let q = 0; q <= p; q++) {
        // One rounding for both terms, so that the new product dithers the decay.
        const change = scaled * regressor[q] - mulShift(values[own + q], rate, 32 - shift);
        values[own + q] = sat32(values[own + q] + roundShift(change, shift));
      }
      values[own + p] = Math.max(load, values[own + p]);
    }
  }

  /** A bound on the diagonal, in the units of `values`. */
  peak(line: DelayLine): number {
    return Math.min(2 ** 30, shr(line.peak + this.firstRidge, this.shift)) + this.window.load;
  }

  /** target += (Φ[:, tap] >> down)·(re + j·im), modulo 2³². */
  addColumn(target: Int32Array, tap: number, down: number, re: number, im: number): void {
    const { head } = this;
    const { taps } = this.window;
    const p = this.placeOf(tap);
    this.addSpan(target, 0, p, head, taps, down, re, im);
    this.addSpan(target, taps - head, p, 0, head, down, re, im);
  }

  /** The part of `addColumn` for the places `from` to `to` − 1, of which the first belongs to tap `first`. */
  private addSpan(
    target: Int32Array,
    first: number,
    p: number,
    from: number,
    to: number,
    down: number,
    re: number,
    im: number,
  ): void {
    const { values, offsets } = this;
    const { taps, complex } = this.window;
    const count = Math.min(to - from, taps - first);
    const above = Math.min(count, p + 1 - from);
    const own = offsets[p];
    if (!complex) {
      for (let n = 0; n < above; n++)
        target[first + n] = wrap32(target[first + n] + Math.imul(values[own + (from + n)] >> down, re));
      for (let n = Math.max(0, above); n < count; n++)
        target[first + n] = wrap32(target[first + n] + Math.imul(values[offsets[from + n] + p] >> down, re));
      return;
    }
    for (let n = 0; n < above; n++) {
      const at = 2 * (own + (from + n));
      addProduct(target, 2 * (first + n), values[at] >> down, values[at + 1] >> down, re, im);
    }
    for (let n = Math.max(0, above); n < count; n++) {
      const at = 2 * (offsets[from + n] + p);
      addProduct(target, 2 * (first + n), values[at] >> down, wrap32(-(values[at + 1] >> down)), re, im);
    }
  }
}

/** The complex element at word `at` += (x + j·y)·(re + j·im), modulo 2³². */
export function addProduct(
  target: Int32Array,
  at: number,
  x: number,
  y: number,
  re: number,
  im: number,
): void {
  target[at] = wrap32(target[at] + Math.imul(x, re) - Math.imul(y, im));
  target[at + 1] = wrap32(target[at + 1] + Math.imul(x, im) + Math.imul(y, re));
}
