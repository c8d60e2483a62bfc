/** 2ⁿ for 0 ≤ n ≤ 63. A table is exact and, for a variable n, much faster than `**`. */
export const POWERS: Float64Array = Float64Array.from({ length: 64 }, (_, n) => Number(1n << BigInt(n)));
