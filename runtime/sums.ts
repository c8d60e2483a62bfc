/** Exact sums of products of signed 32-bit words. A sum is held in two doubles, as high·2³² + low. */
import { POWERS } from "./powers.js";

const WORD = 4294967296;

/** (a·b − low) / 2³², where `low` is the product's low word. The double's error is far below half of 2³². */
const highWord = (a: number, b: number, low: number): number => Math.floor((a * b - low) / WORD + 0.5);

/** (high·2³² + low) / 2ⁿ, rounded down. */
function shifted(high: number, low: number, n: number): number {
  if (n <= 32) return high * POWERS[32 - n] + Math.floor(low / POWERS[n]) + 0;
  return Math.floor((high + Math.floor(low / WORD)) / POWERS[n - 32]) + 0;
}

/**
 * (a₀·b₀ + a₁·b₁ + …) / 2ⁿ rounded down, from the exact sum, called as `sumShift(n, a0, b0, a1, b1, …)`.
 * Each factor is a signed 32-bit integer, and 0 ≤ n ≤ 62.
 */
export function sumShift(n: number, ...factors: number[]): number {
  let high = 0;
  let low = 0;
  for (let i = 0; i < factors.length; i += 2) {
    const word = Math.imul(factors[i], factors[i + 1]);
    high += highWord(factors[i], factors[i + 1], word);
    low += word;
  }
  return shifted(high, low, n);
}

/** `sumShift` of the products a[aFrom + i]·b[bFrom + i], for 0 ≤ i < count. */
export function dotShift(
  n: number,
  a: ArrayLike<number>,
  aFrom: number,
  b: ArrayLike<number>,
  bFrom: number,
  count: number,
): number {
  let high = 0;
  let low = 0;
  for (let i = 0; i < count; i++) {
    const word = Math.imul(a[aFrom + i], b[bFrom + i]);
    high += highWord(a[aFrom + i], b[bFrom + i], word);
    low += word;
  }
  return shifted(high, low, n);
}
