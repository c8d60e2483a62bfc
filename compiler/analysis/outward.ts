/** Interval arithmetic on fractional and very large bounds. Whatever rounds, rounds outward. */
import type { Range } from "../range.js";

export const ANYTHING: Range = { lo: -Infinity, hi: Infinity };

const nudged = (value: number, direction: number): number => value + direction * Math.abs(value) * 2 ** -51;

function sum(a: number, b: number, direction: number): number {
  const total = a + b;
  return !Number.isFinite(total) || (total - a === b && total - b === a) ? total : nudged(total, direction);
}

export const isPowerOfTwo = (k: number): boolean => Math.abs(k) === 2 ** Math.round(Math.log2(Math.abs(k)));

function times(k: number, value: number, direction: number): number {
  if (k === 0 || value === 0) return 0;
  const total = k * value;
  const isExact =
    k === 1 || k === -1 || (Number.isSafeInteger(total) && Number.isInteger(k) && Number.isInteger(value));
  return isExact || !Number.isFinite(total) || isPowerOfTwo(k) ? total : nudged(total, direction);
}

export function added(a: Range, b: Range): Range {
  return { lo: sum(a.lo, b.lo, -1), hi: sum(a.hi, b.hi, 1) };
}

export function scaled(a: Range, k: number): Range {
  return k >= 0
    ? { lo: times(k, a.lo, -1), hi: times(k, a.hi, 1) }
    : { lo: times(k, a.hi, -1), hi: times(k, a.lo, 1) };
}

/** The integers v for which k·v can lie in `a`. */
export function dividedToIntegers(a: Range, k: number): Range {
  const loosened = (value: number, direction: number): number =>
    isPowerOfTwo(k) || !Number.isFinite(value) ? value / k : nudged(value / k, direction);
  const [lo, hi] = k > 0 ? [a.lo, a.hi] : [a.hi, a.lo];
  return { lo: Math.ceil(loosened(lo, -1)) + 0, hi: Math.floor(loosened(hi, 1)) + 0 };
}
