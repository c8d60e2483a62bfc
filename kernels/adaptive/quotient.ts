/** Division by an element of Φ's diagonal, with a table in place of a divider. */
import { clamp, mulShift, sat } from "shiftadd/runtime";

/** 2²⁰/m, for the seven leading bits m of the divisor. */
const RECIPROCALS = Int16Array.from({ length: 64 }, (_, i) => Math.round(2 ** 20 / (64.5 + i)));

/** 16·value/divisor to within 1%, and at most ±2¹⁶, which takes a tap from one end of its word to the other. */
export function quotient(value: number, divisor: number): number {
  const zeros = Math.clz32(divisor);
  const reciprocal = RECIPROCALS[((divisor << zeros) >> 25) & 63];
  return clamp(mulShift(sat(value, 47), reciprocal, 41 - zeros), -65536, 65536);
}
