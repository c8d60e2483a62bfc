/** What a kernel imports. Each function here is also an intrinsic that the compiler lowers. */
export type { I8, I16, I32, U8, U16, U32, Int, UInt } from "./types.js";
export { bitLength, div, isqrt, mulShift, roundShift, shl, shr } from "./arithmetic.js";
export { expectLength, expectRange } from "./contracts.js";
export { clamp, sat, sat16, sat32, wrap, wrap16, wrap32 } from "./narrowing.js";
export { dotShift, sumShift } from "./sums.js";
