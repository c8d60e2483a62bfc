import { expectLength, sumShift, wrap32 } from "shiftadd/runtime";

const Q = 30;

/** One second-order low-pass section in direct form I. */
class Section {
  /** b0, b1, b2, −a1 and −a2, in Q30. */
  private readonly coefficients: Int32Array;
  /** The last two inputs and the last two outputs. */
  private readonly past = new Int32Array(4);

  constructor(cutoff: number, damping: number) {
    const k = Math.tan(Math.PI * cutoff);
    const exact = [k * k, 2 * k * k, k * k, 2 * (1 - k * k), damping * k - k * k - 1];
    this.coefficients = Int32Array.from(exact, (c) => Math.round((c * 2 ** Q) / (1 + damping * k + k * k)));
  }

  process(input: Int32Array, output: Int32Array): void {
    const { coefficients: c, past } = this;
    let x1 = past[0];
    let x2 = past[1];
    let y1 = past[2];
    let y2 = past[3];
    for (let i = 0; i < input.length; i++) {
      const x = input[i];
      const y = wrap32(sumShift(Q, c[0], x, c[1], x1, c[2], x2, c[3], y1, c[4], y2));
      x2 = x1;
      x1 = x;
      y2 = y1;
      y1 = y;
      output[i] = y;
    }
    past[0] = x1;
    past[1] = x2;
    past[2] = y1;
    past[3] = y2;
  }
}

/**
 * A Butterworth low-pass as a cascade of biquads. Samples are Q31, and each output is the exact sum of its five
 * products, rounded down. An output that overflows wraps, so leave two bits of headroom.
 */
export class BiquadQ31 {
  private readonly first: Section;
  private readonly others: Section[];
  private readonly block: number;

  /** `cutoff` is a fraction of the sample rate, and `block` the number of samples to a call. */
  constructor({ cutoff = 0.1, stages = 2, block = 64 } = {}) {
    if (!(cutoff >= 0.001 && cutoff <= 0.45)) throw new RangeError("cutoff must be from 0.001 to 0.45.");
    if (!(Number.isInteger(stages) && stages >= 1)) throw new RangeError("stages must be 1 or more.");
    // The most damped section comes first, so that no inner signal peaks.
    [this.first, ...this.others] = Array.from(
      { length: stages },
      (_, s) => new Section(cutoff, 2 * Math.cos((Math.PI * (2 * s + 1)) / (4 * stages))),
    );
    this.block = block;
  }

  /** Filters one block. `output` may be `input` itself. */
  process(input: Int32Array, output: Int32Array): void {
    expectLength(input, this.block);
    expectLength(output, this.block);
    this.first.process(input, output);
    for (const section of this.others) section.process(output, output);
  }
}
