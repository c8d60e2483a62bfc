/**
 * Φ stored by columns, for filters that take whole columns from it. The element of places q ≤ p is at offsets[p] + q.
 */
import { wrap32 } from "shiftadd/runtime";
import type { DelayLine } from "./delay-line.js";
import { HalfMatrix } from "./half-matrix.js";
import type { Window } from "./window.js";

export class Covariance extends HalfMatrix {
  private readonly offsets: Int32Array;

  constructor(window: Window) {
    const { taps, parts } = window;
    super(window, ((taps * (taps + 1)) / 2) * parts);
    this.offsets = Int32Array.from({ length: taps }, (_, p) => (p * (p + 1)) / 2);
  }

  /** Φ[tap, tap]. */
  diagonal(tap: number): number {
    const p = this.placeOf(tap);
    return this.diagonalIn((this.offsets[p] + p) * this.window.parts);
  }

  update(line: DelayLine): void {
    const { taps, parts, complex, load } = this.window;
    const head = this.turn(line);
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
    values[own + head * parts] = wrap32(values[own + head * parts] + load);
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
