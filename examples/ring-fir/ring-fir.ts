import { roundShift, sat16, type I16 } from "shiftadd/runtime";

/** A low-pass FIR filter on a ring buffer. Samples and coefficients are Q15, and the output saturates. */
export class RingFir {
  private readonly coefficients: Int16Array;
  private readonly ring: Int16Array;
  /** Where the next sample goes, in place of the oldest. */
  private position = 0;

  /** A sinc under a Hamming window. `cutoff` is a fraction of the sample rate. */
  constructor({ taps = 31, cutoff = 0.1 } = {}) {
    if (!(Number.isInteger(taps) && taps >= 2)) throw new RangeError("taps must be 2 or more.");
    if (!(cutoff > 0 && cutoff <= 0.49)) throw new RangeError("cutoff must be over 0, and at most 0.49.");
    this.coefficients = Int16Array.from({ length: taps }, (_, i) => {
      const t = i - (taps - 1) / 2;
      const sinc = t === 0 ? 2 * cutoff : Math.sin(2 * Math.PI * cutoff * t) / (Math.PI * t);
      return Math.round(32768 * sinc * (0.54 + 0.46 * Math.cos((2 * Math.PI * t) / (taps - 1))));
    });
    this.ring = new Int16Array(taps);
  }

  /** Filters one sample. */
  step(sample: I16): I16 {
    const { coefficients, ring } = this;
    let j = this.position;
    ring[j] = sample;
    this.position = j === ring.length - 1 ? 0 : j + 1;
    let sum = 0;
    for (let i = 0; i < coefficients.length; i++) {
      sum += coefficients[i] * ring[j];
      if (--j < 0) j = ring.length - 1;
    }
    return sat16(roundShift(sum, 15));
  }
}
