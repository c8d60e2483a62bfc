/**
 * x ← λx + u·conj(a), for the regressor u and a signal a. With the input as a this is Φ's first column, with
 * the desired signal it is ψ, and with the error it is the residual r.
 *
 * The vector has one exponent, which follows the bound that Cauchy and Schwarz put on it. So quiet signals lose
 * no precision, and the sums, which are kept modulo 2³², stay under 2²⁹.
 */
import { bitLength, clamp, mulShift, wrap32 } from "shiftadd/runtime";
import type { DelayLine } from "./delay-line.js";
import type { Window } from "./window.js";

export class Correlation {
  private readonly window: Window;
  /** x / 2^shift, in squared steps. */
  readonly values: Int32Array;
  shift = 0;
  private readonly most: number;
  /** The windowed energy of a. */
  energy = 0;

  /** `shift` is never more than `most`. */
  constructor(window: Window, most: number) {
    this.window = window;
    this.values = new Int32Array(window.taps * window.parts);
    this.most = most;
  }

  /** x = (first, 0, …, 0). */
  reset(first: number): void {
    this.values.fill(0);
    this.values[0] = first;
    this.shift = 0;
    this.energy = first;
  }

  /** An update with the newest input sample as a. */
  follow(line: DelayLine): void {
    const at = line.first * this.window.parts;
    this.update(line, line.samples[at], this.window.complex ? line.samples[at + 1] : 0);
  }

  update(line: DelayLine, re: number, im: number): void {
    const { values } = this;
    const { samples, first } = line;
    const { taps, rate, complex } = this.window;
    this.energy = this.window.accumulate(this.energy, re * re + im * im);
    this.fit((bitLength(this.energy) + bitLength(line.peak) + 1) >> 1);
    const { shift } = this;
    if (!complex) {
      // The rounded product is negated, so that one multiply-accumulate adds it to the decay. `under` is just under a half.
      const minus = -re;
      const under = ((1 << shift) - 1) >> 1;
      for (let i = 0; i < taps; i++) {
        const x = values[i];
        values[i] = wrap32(x - mulShift(x, rate, 32) - ((samples[first + i] * minus + under) >> shift));
      }
      return;
    }
    const half = (1 << shift) >> 1;
    for (let i = 0; i < 2 * taps; i += 2) {
      const x = values[i];
      const y = values[i + 1];
      const a = wrap32(half + samples[2 * first + i] * re + samples[2 * first + i + 1] * im);
      const b = wrap32(half + samples[2 * first + i + 1] * re - samples[2 * first + i] * im);
      values[i] = wrap32(x - mulShift(x, rate, 32) + (a >> shift));
      values[i + 1] = wrap32(y - mulShift(y, rate, 32) + (b >> shift));
    }
  }

  /** Makes room for values of `bits` bits. A bit is taken back only when two are spare, so that this is rare. */
  private fit(bits: number): void {
    const { values, shift } = this;
    const wanted = clamp(bits - 29, 0, this.most);
    if (wanted > shift) {
      const down = wanted - shift;
      for (let i = 0; i < values.length; i++) values[i] >>= down;
      this.shift = wanted;
    } else if (shift > 0 && bits - 28 < shift) {
      for (let i = 0; i < values.length; i++) values[i] <<= 1;
      this.shift = shift - 1;
    }
  }
}
