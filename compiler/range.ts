/**
 * Integer intervals. Bounds are doubles: exact within ±(2⁵³ − 1), and rounding is monotone, so a
 * bound that lies beyond that still says so. Ranges are immutable.
 */
export interface Range {
  readonly lo: number;
  readonly hi: number;
  /** Zero is excluded although lo < 0 < hi. This is what proves a guarded division. */
  readonly nonzero?: boolean;
}

export function range(lo: number, hi: number, nonzero = false): Range {
  if (nonzero && lo === 0) lo = 1;
  if (nonzero && hi === 0) hi = -1;
  return { lo: lo + 0, hi: hi + 0, nonzero: nonzero && lo < 0 && hi > 0 };
}

export const exactly = (value: number): Range => range(value, value);
export const signed = (bits: number): Range => range(-(2 ** (bits - 1)), 2 ** (bits - 1) - 1);
export const unsigned = (bits: number): Range => range(0, 2 ** bits - 1);

export const BOOLEAN = range(0, 1);
export const INT16 = signed(16);
export const INT32 = signed(32);
export const UINT32 = unsigned(32);
/** What Node computes exactly, and so the bound on every value of a kernel. */
export const SAFE = range(-Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);

export const isEmpty = (r: Range): boolean => r.lo > r.hi;
export const isExact = (r: Range): boolean => r.lo === r.hi;
export const excludesZero = (r: Range): boolean => r.lo > 0 || r.hi < 0 || r.nonzero === true;
export const magnitude = (r: Range): number => Math.max(-r.lo, r.hi);

export function contains(r: Range, value: number): boolean {
  return value >= r.lo && value <= r.hi && !(value === 0 && r.nonzero);
}

export function fits(inner: Range, outer: Range): boolean {
  return inner.lo >= outer.lo && inner.hi <= outer.hi && (!outer.nonzero || excludesZero(inner));
}

export function join(a: Range, b: Range): Range {
  if (fits(b, a)) return a;
  return range(Math.min(a.lo, b.lo), Math.max(a.hi, b.hi), excludesZero(a) && excludesZero(b));
}

/** `join`, where undefined stands for no value at all. */
export function joinOptional(a: Range | undefined, b: Range | undefined): Range | undefined {
  return a && b ? join(a, b) : (a ?? b);
}

/** The intersection, which may be empty. */
export function meet(a: Range, b: Range): Range {
  if (fits(a, b)) return a;
  return range(Math.max(a.lo, b.lo), Math.min(a.hi, b.hi), a.nonzero || b.nonzero);
}

export const plus = (a: Range, b: Range): Range => range(a.lo + b.lo, a.hi + b.hi);
export const negated = (a: Range): Range => range(-a.hi, -a.lo, a.nonzero);

/** The range of values[from…to]. */
export function rangeOfValues(values: ArrayLike<number>, from = 0, to = values.length - 1): Range {
  if (to < from) return exactly(0);
  let lo = Infinity;
  let hi = -Infinity;
  let nonzero = true;
  for (let i = from; i <= to; i++) {
    const value = values[i];
    if (value < lo) lo = value;
    if (value > hi) hi = value;
    if (value === 0) nonzero = false;
  }
  return range(lo, hi, nonzero);
}

/** The narrowest integer that holds the range: unsigned if it has no negative value. */
export function widthOf(r: Range): { signed: boolean; bits: number } {
  const isSigned = r.lo < 0;
  let bits = 1;
  while (bits < 64 && !fits(r, isSigned ? signed(bits) : unsigned(bits))) bits++;
  return { signed: isSigned, bits };
}

/** A range as a caller must keep it. */
export const describeRange = (r: Range): string => `${formatRange(r)}${r.nonzero ? " but not 0" : ""}`;

export function formatRange(r: Range): string {
  const bound = (value: number): string => {
    if (Number.isSafeInteger(value)) return String(value);
    const power = Math.log2(Math.abs(value)).toFixed(1).replace(".0", "");
    return `${value < 0 ? "-" : ""}2^${power}`;
  };
  return isExact(r) ? bound(r.lo) : `[${bound(r.lo)}, ${bound(r.hi)}]`;
}
