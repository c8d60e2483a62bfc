import { expectLength, roundShift, sat16, type I16 } from "shiftadd/runtime";

const Q = 14;

/** A second-order Butterworth low-pass in direct form I. Samples are Q15, and the output saturates. */
export class Biquad {
  /** Coefficients, in Q14. */
  private readonly b0: number;
  private readonly b1: number;
  private readonly a1: number;
  private readonly a2: number;
  private x1 = 0;
  private x2 = 0;
  private y1 = 0;
  private y2 = 0;

  /** `cutoff` is a fraction of the sample rate. This runs at compile time, so it may use floats. */
  constructor({ cutoff = 0.1 } = {}) {
    if (!(cutoff > 0 && cutoff < 0.5)) throw new RangeError("cutoff must lie between 0 and 0.5.");
    const k = Math.tan(Math.PI * cutoff);
    const fixed = (value: number): number => Math.round((value * 2 ** Q) / (1 + Math.SQRT2 * k + k * k));
    this.b0 = fixed(k * k);
    this.b1 = fixed(2 * k * k);
    this.a1 = fixed(2 * (k * k - 1));
    this.a2 = fixed(1 - Math.SQRT2 * k + k * k);
  }

  /** Filters one sample. */
  step(x: I16): I16 {
    const sum = this.b0 * (x + this.x2) + this.b1 * this.x1 - this.a1 * this.y1 - this.a2 * this.y2;
    const y = sat16(roundShift(sum, Q));
    this.x2 = this.x1;
    this.x1 = x;
    this.y2 = this.y1;
    this.y1 = y;
    return y;
  }

  /** Filters a block of any length. `output` may be `input` itself. */
  process(input: Int16Array, output: Int16Array): void {
    expectLength(output, input.length);
    for (let i = 0; i < input.length; i++) output[i] = this.step(input[i]);
  }
}
