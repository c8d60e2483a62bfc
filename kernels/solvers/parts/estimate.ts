import { clamp, wrap16 } from "shiftadd/runtime";
import type { Format } from "./format.js";
import type { Gram } from "./matrix/gram.js";

/** x, its residual c = Aᴴ(y − Ax), and the budget of updates that may still be spent on them. */
export class Estimate {
  readonly format: Format;
  readonly gram: Gram;
  /** x. */
  readonly value: Int16Array;
  /** c, in x's unit with the format's fraction bits. */
  readonly residual: Int32Array;
  readonly budget: number;
  /** Updates that this solve may still make. */
  left = 0;
  saturated = false;
  /** From a residual to units of the scaled y. */
  private readonly down: number;
  private readonly up: number;

  constructor(format: Format, gram: Gram, budget: number) {
    const { columns, parts, fraction, shift } = format;
    this.format = format;
    this.gram = gram;
    this.value = new Int16Array(columns * parts);
    this.residual = new Int32Array(columns * parts);
    this.budget = budget;
    this.down = Math.max(0, fraction - shift);
    this.up = Math.max(0, shift - fraction);
  }

  /** Begins a solve, with all of the budget. */
  begin(): void {
    this.left = this.budget;
    this.saturated = false;
  }

  spend(updates = 1): void {
    this.left = Math.max(0, this.left - updates);
  }

  /** |re + j·im|² of a residual, in squared units of the scaled y. ‖y‖ < 2¹⁵ keeps the parts from wrapping. */
  energyOf(re: number, im: number): number {
    const a = wrap16((re >> this.down) << this.up);
    const b = wrap16((im >> this.down) << this.up);
    return a * a + b * b;
  }

  /** The energy of c[n]. */
  energyAt(n: number): number {
    const { residual } = this;
    return this.format.complex
      ? this.energyOf(residual[2 * n], residual[2 * n + 1])
      : this.energyOf(residual[n], 0);
  }

  /** The column with the largest residual. */
  strongest(): number {
    let best = 0;
    let most = 0;
    for (let n = 0; n < this.format.columns; n++) {
      const energy = this.energyAt(n);
      if (energy > most) {
        most = energy;
        best = n;
      }
    }
    return best;
  }

  isZero(n: number): boolean {
    const { value } = this;
    return this.format.complex ? (value[2 * n] | value[2 * n + 1]) === 0 : value[n] === 0;
  }

  /** |x[n]|², in squared units of x. */
  squareOf(n: number): number {
    const { complex, parts } = this.format;
    const re = this.value[n * parts];
    const im = complex ? this.value[2 * n + 1] : 0;
    return re * re + im * im;
  }

  /** The same in the units of `energyOf`. */
  sizeOf(n: number): number {
    return this.squareOf(n) * (1 << (2 * this.format.shift));
  }

  /** Re{x[n]*·c[n]}. */
  alignment(n: number): number {
    const { parts } = this.format;
    let sum = 0;
    for (let part = 0; part < parts; part++)
      sum += this.value[n * parts + part] * this.residual[n * parts + part];
    return sum;
  }

  /** The largest `sizeOf`. */
  largestSize(): number {
    let largest = 0;
    for (let n = 0; n < this.format.columns; n++) largest = Math.max(largest, this.sizeOf(n));
    return largest;
  }

  /** One update of ±2^bit to a part of x[p], by shifts and additions. False if x has no room for it. */
  step(p: number, part: number, bit: number, negative: boolean): boolean {
    const { parts, largest } = this.format;
    const next = this.value[p * parts + part] + (negative ? -(1 << bit) : 1 << bit);
    if (next < -largest || next > largest) {
      this.saturated = true;
      return false;
    }
    this.value[p * parts + part] = next;
    this.gram.subtractShifted(this.residual, p, bit, negative, part === 1);
    this.spend();
    return true;
  }

  /** One update of any size to x[p], or as much of it as fits. False if that is nothing. */
  move(p: number, re: number, im: number): boolean {
    const { complex, parts } = this.format;
    const takenRe = this.take(p * parts, re);
    const takenIm = complex ? this.take(2 * p + 1, im) : 0;
    if (takenRe === 0 && takenIm === 0) return false;
    this.gram.addColumn(this.residual, p, -takenRe, -takenIm);
    this.spend();
    return true;
  }

  /** Adds to one word of x as much of `step` as fits, and gives that. The caller must update c. */
  take(word: number, step: number): number {
    const { largest } = this.format;
    const before = this.value[word];
    const after = clamp(before + clamp(step, -largest, largest), -largest, largest);
    if (after - before !== step) this.saturated = true;
    this.value[word] = after;
    return clamp(after - before, -largest, largest);
  }
}
