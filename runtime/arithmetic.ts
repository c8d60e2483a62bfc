/**
 * Exact integer arithmetic on doubles, for values within ±(2⁵³ − 1).
 * Adding 0 to a result turns a negative zero into zero.
 */
import { POWERS } from "./powers.js";

/** v·2ⁿ, without the 32-bit wrap of `<<`. 0 ≤ n ≤ 62. */
export function shl(v: number, n: number): number {
  return v * POWERS[n] + 0;
}

/** v / 2ⁿ rounded down, at any width. 0 ≤ n ≤ 62. */
export function shr(v: number, n: number): number {
  return Math.floor(v / POWERS[n]) + 0;
}

/** v / 2ⁿ rounded to nearest, ties up. 0 ≤ n ≤ 62. */
export function roundShift(v: number, n: number): number {
  return Math.round(v / POWERS[n]) + 0;
}

/** The top 26 bits of v, so that products of such halves are exact (Veltkamp's split). */
function upperHalf(v: number): number {
  const spread = v * 134217729;
  return spread - (spread - v);
}

/** a·b / 2ⁿ rounded to nearest, ties up, from the full product. |a·b| < 2⁶³ and 0 ≤ n ≤ 62. */
export function mulShift(a: number, b: number, n: number): number {
  const product = a * b;
  const estimate = roundShift(product, n);
  if (Math.abs(product) <= Number.MAX_SAFE_INTEGER) return estimate;

  // Dekker's two-product: a·b = product + lost, exactly.
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  const lost = aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
  const rest = product - estimate * POWERS[n];
  if (n <= 52) return estimate + roundShift(rest + lost, n);

  // Here rest + lost could round, so compare each with the nearer tie instead.
  const half = POWERS[n - 1];
  if (rest - half + lost >= 0) return estimate + 1;
  return rest + half + lost < 0 ? estimate - 1 : estimate;
}

/** a / b rounded toward zero. b ≠ 0. */
export function div(a: number, b: number): number {
  return Math.trunc(a / b) + 0;
}

/** √v rounded down. v ≥ 0. */
export function isqrt(v: number): number {
  const root = Math.floor(Math.sqrt(v));
  return root * root > v ? root - 1 : root + 0;
}

/** The number of bits in |v|: 0 for 0, 1 for ±1, 8 for ±255. */
export function bitLength(v: number): number {
  const size = Math.abs(v);
  return size < 4294967296 ? 32 - Math.clz32(size) : 64 - Math.clz32(size / 4294967296);
}
