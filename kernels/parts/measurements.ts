import { bitLength, roundShift, sat16, shl } from "shiftadd/runtime";

/** Fraction bits of a noise level or a threshold that the caller gives in units of y. */
export const LEVEL_BITS = 8;

/** A copy of y times a power of two, chosen so that 2¹⁴ ≤ ‖y‖ < 2¹⁵ however quiet or loud y is. */
export class Measurements {
  readonly scaled: Int16Array;
  /** `scaled` is y·2^gain. */
  gain = 0;

  constructor(words: number) {
    this.scaled = new Int16Array(words);
  }

  take(y: Int16Array): void {
    const { scaled } = this;
    let energy = 0;
    for (let m = 0; m < scaled.length; m++) energy += y[m] * y[m];
    const gain = (30 - bitLength(energy)) >> 1;
    if (gain >= 0) {
      for (let m = 0; m < scaled.length; m++) scaled[m] = sat16(y[m] << gain);
    } else {
      for (let m = 0; m < scaled.length; m++) scaled[m] = roundShift(y[m], -gain);
    }
    this.gain = gain;
  }

  /** A level given in Q8 units of y, in whole units of `scaled`. */
  rescale(level: number): number {
    return roundShift(shl(level, 8), LEVEL_BITS + 8 - Math.min(this.gain, 15));
  }
}
