/**
 * The step residual/Φ[i, i] in 32 bits, with a table in place of a divider. The caller scales the diagonal
 * to at most 31 bits, and gives the residual in the same units with `RESIDUAL_BITS` fewer bits.
 */
import { mulShift, sat32, shl } from "shiftadd/runtime";
import { TAP_BITS } from "./window.js";

/** So a step of up to ±16 fits. */
export const RESIDUAL_BITS = 5;
/** A product of the diagonal and a tap has this many bits more than a residual. */
export const PRODUCT_BITS = RESIDUAL_BITS + TAP_BITS;
/** A diagonal counts as at least this, which damps the taps that have seen far less input than the rest. */
export const LEAST_DIAGONAL = 2 ** 21;

/** 2³⁷/m, for the seven leading bits m of the divisor. */
const RECIPROCALS = Int32Array.from({ length: 64 }, (_, i) => 2 ** 37 / (64.5 + i));

/** In Q14, to within 1%. */
export function quotient(residual: number, diagonal: number): number {
  const zeros = Math.clz32(diagonal);
  const scaled = mulShift(residual, RECIPROCALS[((diagonal << zeros) >> 25) & 63], 32);
  return ((scaled >> (10 - zeros)) + 1) >> 1;
}

/** value·2^exponent, saturated. */
export function scaledBy(value: number, exponent: number): number {
  return exponent < 0 ? value >> Math.min(31, -exponent) : sat32(shl(value, Math.min(21, exponent)));
}
