/** The bounds of a sum of products. They pass 2⁵³, where doubles round, so they are worked out in BigInt. */
import { factorPairs } from "../ops.js";
import { range, type Range } from "../range.js";

export interface WideRange {
  readonly lo: bigint;
  readonly hi: bigint;
}

const hull = (values: readonly bigint[]): WideRange => ({
  lo: values.reduce((a, b) => (a < b ? a : b)),
  hi: values.reduce((a, b) => (a > b ? a : b)),
});

/** The bounds after each term, from the ranges of all the operands of a `sumShift`. The last is the whole sum's. */
export function partialSums(operands: readonly Range[]): WideRange[] {
  let sum: WideRange = { lo: 0n, hi: 0n };
  return factorPairs(operands).map(([a, b]) => {
    const term = hull([a.lo, a.hi].flatMap((x) => [b.lo, b.hi].map((y) => BigInt(x) * BigInt(y))));
    return (sum = { lo: sum.lo + term.lo, hi: sum.hi + term.hi });
  });
}

export const fitsWord64 = ({ lo, hi }: WideRange): boolean => lo >= -(2n ** 63n) && hi < 2n ** 63n;

export const rounded = ({ lo, hi }: WideRange): Range => range(Number(lo), Number(hi));

/** The range of a `sumShift`. */
export function shiftedSum(operands: readonly Range[]): Range {
  const { lo, hi } = partialSums(operands).at(-1)!;
  const counts = [operands[0].lo, operands[0].hi].map(BigInt);
  return rounded(hull(counts.flatMap((n) => [lo >> n, hi >> n])));
}
