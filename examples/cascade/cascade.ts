import { expectLength, roundShift, sat16 } from "shiftadd/runtime";

const Q = 14;

/** A cascade of biquads in direct form I, on blocks of Q15 samples. Each sum is exact, and each stage saturates. */
export class Cascade {
  private readonly stages: number;
  private readonly block: number;
  /** x[n−1], x[n−2], y[n−1] and y[n−2] of each stage. */
  private readonly history: Int16Array;

  constructor({ stages = 4, block = 64 } = {}) {
    this.stages = stages;
    this.block = block;
    this.history = new Int16Array(4 * stages);
  }

  /** Filters a block in place. `coefficients` has b0, b1, b2, a1 and a2 of each stage, in Q14. */
  process(coefficients: Int16Array, samples: Int16Array): void {
    const { stages, block, history } = this;
    expectLength(coefficients, 5 * stages);
    expectLength(samples, block);
    for (let stage = 0; stage < stages; stage++) {
      const b0 = coefficients[5 * stage];
      const b1 = coefficients[5 * stage + 1];
      const b2 = coefficients[5 * stage + 2];
      const a1 = coefficients[5 * stage + 3];
      const a2 = coefficients[5 * stage + 4];
      let x1 = history[4 * stage];
      let x2 = history[4 * stage + 1];
      let y1 = history[4 * stage + 2];
      let y2 = history[4 * stage + 3];
      for (let n = 0; n < block; n++) {
        const x = samples[n];
        const y = sat16(roundShift(b0 * x + b1 * x1 + b2 * x2 - a1 * y1 - a2 * y2, Q));
        samples[n] = y;
        x2 = x1;
        x1 = x;
        y2 = y1;
        y1 = y;
      }
      history[4 * stage] = x1;
      history[4 * stage + 1] = x2;
      history[4 * stage + 2] = y1;
      history[4 * stage + 3] = y2;
    }
  }
}
