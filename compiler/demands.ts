/** What each operation requires of its operands, and the diagnostic when that is not proved. */
import { diagnostics, type Problem } from "./diagnostics.js";
import { MOST_PRODUCTS, type Op } from "./ops.js";
import { INT32, range, SAFE, UINT32, type Range } from "./range.js";

export interface Demand {
  readonly bounds: Range;
  readonly problem: (found: Range) => Problem;
}

/** Bitwise operators see only 32 bits, so a signed and an unsigned word are both whole to them. */
const WORD: Demand = { bounds: range(INT32.lo, UINT32.hi), problem: diagnostics.notAWord };
const SIGNED_WORD: Demand = { bounds: INT32, problem: diagnostics.notASignedWord };
const DIVISOR: Demand = { bounds: range(SAFE.lo, SAFE.hi, true), problem: diagnostics.zeroDivisor };
const SHIFT: Demand = { bounds: range(0, 62), problem: diagnostics.shiftCount };
const RADICAND: Demand = { bounds: range(0, SAFE.hi), problem: diagnostics.negativeRoot };
const FACTOR: Demand = {
  bounds: INT32,
  problem: (found) => diagnostics.doesNotFit(found, "a factor of this sum", { name: "I32", bounds: INT32 }),
};
const SUM_OF_PRODUCTS = [SHIFT, ...Array<Demand>(2 * MOST_PRODUCTS).fill(FACTOR)];

const DEMANDS: Partial<Record<Op, readonly (Demand | undefined)[]>> = {
  div: [undefined, DIVISOR],
  rem: [undefined, DIVISOR],
  and: [WORD, WORD],
  or: [WORD, WORD],
  xor: [WORD, WORD],
  invert: [WORD],
  shl32: [WORD, WORD],
  shr32: [SIGNED_WORD, WORD],
  ushr32: [WORD, WORD],
  imul: [WORD, WORD],
  clz32: [WORD],
  shl: [undefined, SHIFT],
  shr: [undefined, SHIFT],
  roundShift: [undefined, SHIFT],
  mulShift: [undefined, undefined, SHIFT],
  sumShift: SUM_OF_PRODUCTS,
  sumShiftLow: SUM_OF_PRODUCTS,
  isqrt: [RADICAND],
};

const NONE: readonly Demand[] = [];

export const operandDemands = (op: Op): readonly (Demand | undefined)[] => DEMANDS[op] ?? NONE;
