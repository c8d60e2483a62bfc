import { div, isqrt, mulShift, roundShift, sat16, shl, shr } from "shiftadd/runtime";
import type { Estimate } from "./estimate.js";
import type { Penalty } from "./penalty.js";

/** Fraction bits of a modulus. */
const MODULUS_BITS = 8;

function modulus(re: number, im: number): number {
  return im === 0 ? shl(Math.abs(re), MODULUS_BITS) : isqrt(shl(re * re + im * im, 2 * MODULUS_BITS));
}

/** The dichotomous steps of Zakharov's Table II, one coordinate at a time. Nothing may be owed. */
export class L1Steps {
  private readonly estimate: Estimate;
  private readonly penalty: Penalty;

  constructor(estimate: Estimate, penalty: Penalty) {
    this.estimate = estimate;
    this.penalty = penalty;
  }

  /**
   * −ΔJ/δ of (7), for a step of δ = 2^bit to one part of x[p], with the sign of the step.
   * 0 if neither direction lowers the cost.
   */
  gain(p: number, part: number, bit: number): number {
    const { value, residual, format } = this.estimate;
    const { complex, parts, fraction } = format;
    const c = residual[p * parts + part];
    const tau = this.penalty.threshold[p];
    const half = 1 << (bit + fraction - 1);
    if (this.estimate.isZero(p))
      return c > half + tau ? c - half - tau : c < -half - tau ? c + half + tau : 0;
    if (Math.abs(c) + tau <= half) return 0;

    // The cost is convex, so only a step against its slope can lower it, and only if the slope is over δ/2.
    const x = value[p * parts + part];
    const other = complex ? value[2 * p + 1 - part] : 0;
    const size = modulus(x, other);
    const slope = mulShift(c, size, MODULUS_BITS) - tau * x;
    if (Math.abs(slope) <= mulShift(half, size, MODULUS_BITS)) return 0;
    const growth = modulus(slope < 0 ? x - (1 << bit) : x + (1 << bit), other) - size;
    const gain = (slope < 0 ? -c : c) - half - mulShift(tau, growth, bit + MODULUS_BITS);
    return gain <= 0 ? 0 : slope < 0 ? -gain : gain;
  }

  /** Takes each step of 2^bit to x[p] that lowers the cost. True if there was one. */
  visit(p: number, bit: number): boolean {
    const { estimate } = this;
    let moved = false;
    for (let part = 0; part < estimate.format.parts; part++) {
      const gain = this.gain(p, part, bit);
      if (gain !== 0 && estimate.left > 0 && estimate.step(p, part, bit, gain < 0)) moved = true;
    }
    return moved;
  }

  /** (15): how much the cost would grow if x[p] were zero. */
  worth(p: number): number {
    const { value, format } = this.estimate;
    const re = value[p * format.parts];
    const im = format.complex ? value[2 * p + 1] : 0;
    return this.half(re, im) + this.estimate.alignment(p) - this.penaltyOf(p, re, im);
  }

  /** |c[p]| − τ·w[p] of (9), in units of the scaled y, or 0 if that is negative. */
  excess(p: number): number {
    const { fraction, shift } = this.estimate.format;
    const tau = Math.min(65536, shr(shl(this.penalty.threshold[p], shift), fraction));
    const energy = this.estimate.energyAt(p);
    return energy > tau * tau ? Math.max(0, isqrt(energy) - tau) : 0;
  }

  /**
   * The modulus has a corner at zero, where steps along the axes can stall. This takes a complex x[p] out of
   * zero by (10), if that is further than 2^bit, or into zero if it belongs there. True if it moved.
   */
  turnCorner(p: number, bit: number): boolean {
    const { estimate } = this;
    const { value, residual, format } = estimate;
    // With 4 fraction bits.
    const re = shl(value[2 * p], 4) + shr(residual[2 * p], format.fraction - 4);
    const im = shl(value[2 * p + 1], 4) + shr(residual[2 * p + 1], format.fraction - 4);
    const tau = shr(this.penalty.threshold[p], format.fraction - 4);
    const energy = re * re + im * im;
    if (estimate.left === 0) return false;
    if (!estimate.isZero(p))
      return energy <= tau * tau && this.worth(p) < 0 && estimate.move(p, -value[2 * p], -value[2 * p + 1]);
    const bar = tau + (16 << bit);
    if (energy <= bar * bar) return false;
    const size = Math.max(1, isqrt(energy));
    const over = size - tau;
    const toRe = sat16(roundShift(div(re * over, size), 4));
    const toIm = sat16(roundShift(div(im * over, size), 4));
    // Rounded to whole units, a short step may point so far aside that it raises the cost.
    const pull = toRe * residual[2 * p] + toIm * residual[2 * p + 1];
    return pull > this.half(toRe, toIm) + this.penaltyOf(p, toRe, toIm) && estimate.move(p, toRe, toIm);
  }

  /** ½|re + j·im|², with the residual's fraction bits. */
  private half(re: number, im: number): number {
    return shl(re * re + im * im, this.estimate.format.fraction - 1);
  }

  /** τ·w[p]·|re + j·im|, likewise. */
  private penaltyOf(p: number, re: number, im: number): number {
    return mulShift(this.penalty.threshold[p], modulus(re, im), MODULUS_BITS);
  }
}
