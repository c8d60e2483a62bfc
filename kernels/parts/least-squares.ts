import { roundShift } from "shiftadd/runtime";
import { GRAM_BITS } from "./dictionary.js";
import type { Estimate } from "./estimate.js";

/** Least squares on the support by coordinate descent, within a budget of updates. */
export class LeastSquares {
  private readonly estimate: Estimate;
  private readonly budget: number;
  /** Updates that this solve may still make. */
  left = 0;

  constructor(estimate: Estimate, budget: number) {
    this.estimate = estimate;
    this.budget = budget;
  }

  start(): void {
    this.left = this.budget;
  }

  /**
   * Zakharov's Table VI: steps of ±2^bit for each bit from `top` down to `bottom`, at most `most` of them.
   * All of the residual is updated at each step, so nothing may be owed. True if it ran to the end.
   * @multiplierless
   */
  iterate(top: number, bottom: number, most: number): boolean {
    const { estimate } = this;
    const { dictionary, residual, value } = estimate;
    const { parts } = dictionary;
    let allowed = Math.min(most, this.left);
    let bit = top;
    // Each pass either makes a step or goes to the next bit.
    for (let pass = 0; pass <= most + 14; pass++) {
      if (bit < bottom) return true;
      const step = 1 << bit;
      const threshold = step << (GRAM_BITS - 1);
      let moved = false;
      for (let slot = 0; slot < estimate.count; slot++) {
        const p = estimate.index[slot];
        for (let part = 0; part < parts; part++) {
          const c = residual[p * parts + part];
          if (c <= threshold && c >= -threshold) continue;
          if (allowed <= 0) return false;
          const next = value[slot * parts + part] + (c < 0 ? -step : step);
          if (next < -32768 || next > 32767) {
            estimate.saturated = true;
            continue;
          }
          value[slot * parts + part] = next;
          dictionary.subtractShiftedColumn(residual, p, bit, c < 0, part === 1);
          allowed--;
          this.left = Math.max(0, this.left - 1);
          moved = true;
        }
      }
      if (!moved) bit--;
    }
    return false;
  }

  /**
   * All of a coordinate's dichotomous steps at once: as R's diagonal is 1, they add up to its rounded
   * residual. The residual must just have been read. Gives the size of the larger part of the step.
   */
  leap(slot: number): number {
    const { estimate } = this;
    const { dictionary } = estimate;
    const re = roundShift(dictionary.re, GRAM_BITS);
    const im = dictionary.complex ? roundShift(dictionary.im, GRAM_BITS) : 0;
    estimate.move(slot * dictionary.parts, re);
    if (dictionary.complex) estimate.move(2 * slot + 1, im);
    this.left = Math.max(0, this.left - 1);
    return Math.max(Math.abs(re), Math.abs(im));
  }

  /** Sweeps the support until no step is over `tolerance`, at most `sweeps` times. True if it got there. */
  sweep(tolerance: number, sweeps: number): boolean {
    const { estimate } = this;
    for (let pass = 0; pass < sweeps; pass++) {
      let largest = 0;
      for (let slot = 0; slot < estimate.count; slot++) {
        if (this.left === 0) return false;
        estimate.read(estimate.index[slot]);
        largest = Math.max(largest, this.leap(slot));
      }
      if (largest <= tolerance) return true;
    }
    return false;
  }
}
