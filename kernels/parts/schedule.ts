import { bitLength, clamp, isqrt, mulShift } from "shiftadd/runtime";
import type { Estimate } from "./estimate.js";
import { FINE_BITS } from "./measurements.js";
import { fixedPoint, oneOf, wholeNumber } from "./options.js";

export interface ScheduleOptions {
  /** "paper" takes Zakharov's thresholds, which are relative to the signal, in place of the noise floor. */
  schedule?: "tuned" | "paper";
  /** Mb, μc and μd of schedule "paper". */
  bits?: number;
  muC?: number;
  muD?: number;
}

export function isPaper(options: ScheduleOptions): boolean {
  return oneOf("schedule", options.schedule ?? "tuned", ["tuned", "paper"]) === "paper";
}

/** The bit planes of the dichotomous steps, and the thresholds that Zakharov takes from the signal's size. */
export class Schedule {
  readonly paper: boolean;
  private readonly estimate: Estimate;
  private readonly bits: number;
  /** μc² and μd², in Q16. */
  private readonly muC2: number;
  private readonly muD2: number;
  /** Steps run from 2^top down to 2^bottom. */
  top: number;
  bottom = 0;
  /** Tc: the search ends when no residual has more energy. */
  least = 0;

  constructor(estimate: Estimate, options: ScheduleOptions) {
    const { bits = 8, muC = 0.02, muD = 0.02 } = options;
    this.paper = isPaper(options);
    this.estimate = estimate;
    this.bits = wholeNumber("bits", bits, 1, 15);
    this.muC2 = fixedPoint("muC squared", muC * muC, 0, 1, 16);
    this.muD2 = fixedPoint("muD squared", muD * muD, 0, 1, 16);
    this.top = estimate.format.solutionBits - 2;
  }

  /** c must be Aᴴy. */
  start(): void {
    if (this.paper) {
      const { estimate } = this;
      const { shift, solutionBits } = estimate.format;
      const peak = estimate.energyAt(estimate.strongest());
      // H is the power of two nearest to 2.2 times the largest correlation.
      this.top = clamp((bitLength(peak * 5) >> 1) - 1 - shift, 0, solutionBits - 2);
      this.bottom = Math.max(0, this.top + 1 - this.bits);
      this.least = mulShift(peak, this.muC2, 16);
    }
  }

  /** The paper's τ = μτ·max|Aᴴy|, with μτ = μc, in Q14 units of the scaled y. 0 in the tuned schedule. */
  tau(): number {
    return this.paper ? Math.min(isqrt(this.least), 32768) << FINE_BITS : 0;
  }

  /** The size under which (4) drops an element. */
  negligible(): number {
    return mulShift(Math.min(this.estimate.largestSize(), 0x7fffffffff), this.muD2, 16);
  }
}
