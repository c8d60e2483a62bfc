/** The IR's operations, each defined by what Node computes. */
import * as runtime from "../runtime/index.js";

const SEMANTICS = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  neg: (a) => -a,
  div: runtime.div,
  rem: (a, b) => a % b,

  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  invert: (a) => ~a,
  shl32: (a, n) => a << n,
  shr32: (a, n) => a >> n,
  ushr32: (a, n) => a >>> n,
  imul: Math.imul,
  clz32: Math.clz32,

  lt: (a, b) => Number(a < b),
  le: (a, b) => Number(a <= b),
  gt: (a, b) => Number(a > b),
  ge: (a, b) => Number(a >= b),
  eq: (a, b) => Number(a === b),
  ne: (a, b) => Number(a !== b),
  not: (a) => Number(!a),
  // These three evaluate an operand only if they need it.
  both: (a, b) => a && b,
  either: (a, b) => a || b,
  select: (test, a, b) => (test ? a : b),

  abs: Math.abs,
  min: Math.min,
  max: Math.max,
  sign: Math.sign,

  // The width of `sat` and `wrap` is always a constant.
  sat: runtime.sat,
  wrap: runtime.wrap,
  toUint32: (a) => a >>> 0,
  clamp: runtime.clamp,
  shl: runtime.shl,
  shr: runtime.shr,
  roundShift: runtime.roundShift,
  mulShift: runtime.mulShift,
  sumShift: runtime.sumShift,
  // The same value, directly under a wrap to at most 32 bits. A target need get only its low word right.
  sumShiftLow: runtime.sumShift,
  isqrt: runtime.isqrt,
  bitLength: runtime.bitLength,
} satisfies Record<string, (...args: number[]) => number>;

export type Op = keyof typeof SEMANTICS;
export type Comparison = "lt" | "le" | "gt" | "ge" | "eq" | "ne";

export function applyOp(op: Op, args: readonly number[]): number {
  const apply: (...args: number[]) => number = SEMANTICS[op];
  return apply(...args) + 0;
}

/** Whether the operands are a shift count and then pairs of factors. */
export const isSumOfProducts = (op: Op): boolean => op === "sumShift" || op === "sumShiftLow";

/** Each product of such a sum is written out on every target. */
export const MOST_PRODUCTS = 256;

export function factorPairs<T>(operands: readonly T[]): [T, T][] {
  return Array.from({ length: operands.length >> 1 }, (_, i) => [operands[2 * i + 1], operands[2 * i + 2]]);
}

/** `Math.min` and `Math.max` declare two parameters, which is how the IR uses them. */
export function takesOperands(op: Op, count: number): boolean {
  if (!isSumOfProducts(op)) return count === SEMANTICS[op].length;
  return count % 2 === 1 && count >= 3 && count <= 1 + 2 * MOST_PRODUCTS;
}

/** The comparison that holds exactly when the given one does not. */
export const OPPOSITE: Record<Comparison, Comparison> = {
  lt: "ge",
  le: "gt",
  gt: "le",
  ge: "lt",
  eq: "ne",
  ne: "eq",
};

export const isComparison = (op: Op): op is Comparison => op in OPPOSITE;
