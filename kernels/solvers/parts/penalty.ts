import { div, expectLength, isqrt, mulShift, shl } from "shiftadd/runtime";
import type { Estimate } from "./estimate.js";
import { FINE_BITS } from "./measurements.js";

/** Fraction bits of a weight. */
export const WEIGHT_BITS = 16;
const ONE = 1 << WEIGHT_BITS;

/** The ℓ1 penalty τ·Σ w[n]·|x[n]|. τ is in Q14 units of the scaled y. */
export class Penalty {
  private readonly estimate: Estimate;
  /** The prior weights. */
  private readonly prior: Uint32Array;
  /** For each column, the bits by which reweighting has lowered its weight. */
  private readonly relief: Uint8Array;
  /** τ·w[n], in the residual's format. */
  readonly threshold: Int32Array;

  constructor(estimate: Estimate, weights?: Uint32Array) {
    const { columns } = estimate.format;
    this.estimate = estimate;
    this.prior = new Uint32Array(columns).fill(ONE);
    this.relief = new Uint8Array(columns);
    this.threshold = new Int32Array(columns);
    if (weights) this.weigh(weights);
  }

  weigh(weights: Uint32Array): void {
    expectLength(weights, this.prior.length);
    this.prior.set(weights);
  }

  /** Whether the prior weights speak against a column. */
  isUnlikely(n: number): boolean {
    return this.prior[n] > ONE;
  }

  /** (3), with β = μw = ½ and Tw = 1: elements over 2^−round of the largest get 2^−round of their weight. */
  reweigh(round: number): void {
    const { estimate, relief } = this;
    const bar = round > 0 ? mulShift(estimate.largestSize(), 1, 2 * round) : 0;
    for (let n = 0; n < relief.length; n++) relief[n] = estimate.sizeOf(n) > bar ? round : 0;
  }

  set(tau: number): void {
    const { prior, relief, threshold } = this;
    const { fraction, shift, residualBits } = this.estimate.format;
    for (let n = 0; n < threshold.length; n++) {
      const level = mulShift(tau, prior[n] >>> relief[n], WEIGHT_BITS + FINE_BITS - fraction + shift);
      threshold[n] = Math.min(level, 1 << (residualBits - 3));
    }
  }

  /** (13): the least τ at which no penalised column would leave zero. */
  ceiling(): number {
    const { estimate, prior, relief } = this;
    let tau = 0;
    for (let n = 0; n < prior.length; n++) {
      const weight = prior[n] >>> relief[n];
      if (weight > 0)
        tau = Math.max(tau, div(shl(isqrt(estimate.energyAt(n)), FINE_BITS + WEIGHT_BITS), weight));
    }
    return Math.min(tau, 1 << 30);
  }
}
