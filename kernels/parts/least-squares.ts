import { bitLength, roundShift } from "shiftadd/runtime";
import { DcdIteration } from "./dcd-iteration.js";
import type { Noise } from "./noise.js";
import type { Schedule } from "./schedule.js";
import type { Support } from "./support.js";

const DEBIAS_ROUNDS = 8;

/** Least squares on the support by coordinate descent, and the debiasing that is built on it. */
export class LeastSquares {
  private readonly support: Support;
  private readonly schedule: Schedule;
  readonly dcd: DcdIteration;
  /** Whether to run Table VI, or to take each coordinate's steps at once and defer the updates of c. */
  readonly shiftAdd: boolean;

  constructor(support: Support, schedule: Schedule, shiftAdd: boolean) {
    this.support = support;
    this.schedule = schedule;
    this.dcd = new DcdIteration(support);
    this.shiftAdd = shiftAdd;
  }

  /**
   * All of a coordinate's dichotomous steps at once: as R's diagonal is 1, they add up to its rounded
   * residual. The residual must just have been read. Gives the size of the larger part of the step.
   */
  leap(slot: number): number {
    const { support } = this;
    const { gram, format } = support.estimate;
    const re = roundShift(gram.re, format.fraction);
    const im = format.complex ? roundShift(gram.im, format.fraction) : 0;
    support.defer(slot, 0, re);
    if (format.complex) support.defer(slot, 1, im);
    support.estimate.spend();
    return Math.max(Math.abs(re), Math.abs(im));
  }

  /**
   * Goes on until no residual on the support is over `tolerance`, in units of the scaled y.
   * True if it got there within `sweeps` passes over the support.
   */
  refine(tolerance: number, sweeps: number): boolean {
    const { support, schedule } = this;
    const { estimate } = support;
    const steps = tolerance >> estimate.format.shift;
    if (this.shiftAdd) {
      const before = estimate.left;
      const ended = this.dcd.run(schedule.top, Math.max(schedule.bottom, bitLength(steps)), estimate.budget);
      return ended && (sweeps > 1 || estimate.left === before);
    }
    for (let pass = 0; pass < sweeps; pass++) {
      let largest = 0;
      for (let slot = 0; slot < support.count; slot++) {
        if (estimate.left === 0) return false;
        support.read(support.index[slot]);
        largest = Math.max(largest, this.leap(slot));
      }
      if (largest <= steps) return true;
      if (estimate.saturated && pass >= 16) break;
    }
    return false;
  }

  /** Takes each element whose size is under `level` to zero, and frees its slot. True if there was one. */
  removeUnder(level: number): boolean {
    const { support } = this;
    let removed = false;
    for (let slot = 0; slot < support.count; slot++) {
      if (support.estimate.sizeOf(support.index[slot]) >= level) continue;
      support.clear(slot);
      removed = true;
    }
    if (removed) {
      support.settle(this.shiftAdd ? 0 : 32767);
      support.compact();
    }
    return removed;
  }

  /**
   * Debiasing: least squares on the elements that count. The paper picks them by (4). The tuned schedule fits
   * them all, and drops those that then lie under the noise floor. False if the budget ran out first.
   */
  debias(noise: Noise): boolean {
    const { schedule } = this;
    const { budget } = this.support.estimate;
    if (schedule.paper) this.removeUnder(schedule.negligible());
    for (let round = 0; round < DEBIAS_ROUNDS; round++) {
      if (!this.refine(noise.floor >> 4, budget)) return false;
      if (schedule.paper || round === DEBIAS_ROUNDS - 1 || !this.removeUnder(noise.toKeep())) break;
    }
    return true;
  }
}
