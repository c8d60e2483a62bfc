import { bitLength, roundShift, sat16, shl } from "shiftadd/runtime";
import { energyOfWords } from "./matrix/atoms.js";

/** Fraction bits of a noise level or a threshold that the caller gives in units of y. */
export const LEVEL_BITS = 8;
/** Fraction bits of the same in units of the scaled y. */
export const FINE_BITS = 14;

/** A copy of y times a power of two, chosen so that 2¹⁴ ≤ ‖y‖ < 2¹⁵ however quiet or loud y is. */
export class Measurements {
  readonly scaled: Int16Array;
  /** `scaled` is y·2^gain. */
  gain = 0;

  constructor(words: number) {
    this.scaled = new Int16Array(words);
  }

  /** `spare` is how many bits quieter than that to make it. */
  take(y: Int16Array, spare: number): void {
    const { scaled } = this;
    const gain = Math.min(14, (30 - bitLength(energyOfWords(y, 0, scaled.length))) >> 1) - spare;
    if (gain >= 0) {
      for (let m = 0; m < scaled.length; m++) scaled[m] = sat16(y[m] << gain);
    } else {
      for (let m = 0; m < scaled.length; m++) scaled[m] = roundShift(y[m], -gain);
    }
    this.gain = gain;
  }

  /** A level given in Q8 units of y, in Q14 units of `scaled`. Past twice ‖y‖, all levels act alike. */
  rescale(level: number): number {
    return Math.min(1 << 30, roundShift(shl(level, FINE_BITS - LEVEL_BITS + 14), 14 - this.gain));
  }
}
