/** The range of each operation's result, given operands that meet its demands. */
import { applyOp, isComparison, OPPOSITE, type Comparison, type Op } from "../ops.js";
import {
  BOOLEAN,
  contains,
  exactly,
  excludesZero,
  fits,
  isEmpty,
  isExact,
  join,
  magnitude,
} from "../range.js";
import { meet, negated, plus, range, SAFE, signed, unsigned, widthOf, type Range } from "../range.js";
import { shiftedSum } from "./sums.js";

/** The range of a function that is monotone in each operand while the other stays fixed. */
function corners(a: Range, b: Range, f: (x: number, y: number) => number): Range {
  const p = f(a.lo, b.lo);
  const q = f(a.lo, b.hi);
  const r = f(a.hi, b.lo);
  const s = f(a.hi, b.hi);
  return range(Math.min(p, q, r, s), Math.max(p, q, r, s));
}

export function product(a: Range, b: Range): Range {
  const { lo, hi } = corners(a, b, (x, y) => x * y);
  return range(lo, hi, excludesZero(a) && excludesZero(b));
}

export function absolute(a: Range): Range {
  return range(a.lo > 0 ? a.lo : a.hi < 0 ? -a.hi : 0, magnitude(a), a.nonzero);
}

/** `a` modulo the size of `target`, moved into it. */
function wrapped(a: Range, target: Range): Range {
  if (fits(a, target)) return a;
  const modulus = target.hi - target.lo + 1;
  if (!fits(a, range(-(2 ** 51), 2 ** 51)) || modulus > 2 ** 51) return target;
  const turns = Math.floor((a.lo - target.lo) / modulus);
  const moved = range(a.lo - turns * modulus, a.hi - turns * modulus);
  return fits(moved, target) ? moved : target;
}

const toInt32 = (a: Range): Range => wrapped(a, signed(32));
const toUint32 = (a: Range): Range => wrapped(a, unsigned(32));
const shiftCount = (n: Range): Range => wrapped(range(n.lo, n.hi), unsigned(5));
const floorShift = (v: number, n: number): number => Math.floor(v / 2 ** n);

/** Every value with no more significant bits than the operands have. */
function sameWidth(a: Range, b: Range): Range {
  const width = widthOf(join(a, b));
  return width.signed ? signed(width.bits) : unsigned(width.bits);
}

function bitAnd(a: Range, b: Range): Range {
  if (isExact(a) && !isExact(b)) return bitAnd(b, a);
  const clearsLowBits = isExact(b) && b.lo < 0 && (-b.lo & (-b.lo - 1)) === 0;
  if (clearsLowBits) return range(a.lo & b.lo, a.hi & b.lo);
  if (a.lo >= 0 || b.lo >= 0)
    return range(0, Math.min(a.lo >= 0 ? a.hi : Infinity, b.lo >= 0 ? b.hi : Infinity));
  return range(sameWidth(a, b).lo, Math.max(a.hi, b.hi));
}

function bitOr(a: Range, b: Range): Range {
  const top = Math.min(sameWidth(a, b).hi, Math.max(a.hi, 0) + Math.max(b.hi, 0));
  const lo = a.lo >= 0 && b.lo >= 0 ? Math.max(a.lo, b.lo) : Math.min(a.lo, b.lo);
  return range(lo, a.hi < 0 || b.hi < 0 ? -1 : top, excludesZero(a) || excludesZero(b));
}

function bitXor(a: Range, b: Range): Range {
  return a.lo >= 0 && b.lo >= 0 ? meet(sameWidth(a, b), range(0, a.hi + b.hi)) : sameWidth(a, b);
}

function quotient(a: Range, b: Range): Range {
  const sides = [meet(b, range(1, Infinity)), meet(b, range(-Infinity, -1))].filter((side) => !isEmpty(side));
  return sides.map((side) => corners(a, side, (x, y) => Math.trunc(x / y))).reduce(join);
}

function remainder(a: Range, b: Range): Range {
  if (magnitude(a) < absolute(b).lo) return a;
  const most = magnitude(b) - 1;
  return range(Math.max(Math.min(a.lo, 0), -most), Math.min(Math.max(a.hi, 0), most));
}

function shiftedProduct(a: Range, b: Range, n: Range): Range {
  const at = (count: number): Range =>
    corners(a, b, (x, y) =>
      Math.abs(x * y) < 2 ** 63 ? applyOp("mulShift", [x, y, count]) : (x * y) / 2 ** count,
    );
  return join(at(n.lo), at(n.hi));
}

/** Whether `a op b` holds for every pair of values. */
function always(op: Comparison, a: Range, b: Range): boolean {
  if (op === "eq") return isExact(a) && isExact(b) && a.lo === b.lo;
  if (op === "ne")
    return (
      a.hi < b.lo || b.hi < a.lo || (isExact(b) && !contains(a, b.lo)) || (isExact(a) && !contains(b, a.lo))
    );
  return applyOp(op, op === "lt" || op === "le" ? [a.hi, b.lo] : [a.lo, b.hi]) === 1;
}

/** `both`, `either` and `select` narrow the state between their operands, so the evaluator does those itself. */
export function transfer(op: Exclude<Op, "both" | "either" | "select">, operands: readonly Range[]): Range {
  const [a, b, c] = operands;
  if (isComparison(op))
    return always(op, a, b) ? exactly(1) : always(OPPOSITE[op], a, b) ? exactly(0) : BOOLEAN;
  if (op !== "mulShift" && operands.every(isExact))
    return exactly(
      applyOp(
        op,
        operands.map((r) => r.lo),
      ),
    );
  switch (op) {
    case "add":
      return plus(a, b);
    case "sub":
      return plus(a, negated(b));
    case "mul":
      return product(a, b);
    case "neg":
      return negated(a);
    case "div":
      return quotient(a, b);
    case "rem":
      return remainder(a, b);
    case "and":
      return bitAnd(toInt32(a), toInt32(b));
    case "or":
      return bitOr(toInt32(a), toInt32(b));
    case "xor":
      return bitXor(toInt32(a), toInt32(b));
    case "invert":
      return plus(negated(toInt32(a)), exactly(-1));
    case "shl32":
      return toInt32(corners(toInt32(a), shiftCount(b), (v, n) => v * 2 ** n));
    case "shr32":
      return corners(a, shiftCount(b), floorShift);
    case "ushr32":
      return corners(toUint32(a), shiftCount(b), floorShift);
    case "imul":
      return toInt32(product(toInt32(a), toInt32(b)));
    case "clz32":
      return range(Math.clz32(toUint32(a).hi), Math.clz32(toUint32(a).lo));
    case "not":
      return BOOLEAN;
    case "abs":
      return absolute(a);
    case "wrap":
      return wrapped(a, signed(b.lo));
    case "toUint32":
      return toUint32(a);
    case "shl":
      return product(a, range(2 ** b.lo, 2 ** b.hi));
    case "shr":
    case "roundShift":
      return corners(a, b, (v, n) => applyOp(op, [v, n]));
    case "mulShift":
      return shiftedProduct(a, b, c);
    case "sumShift":
    case "sumShiftLow":
      return shiftedSum(operands);
    case "bitLength":
      return range(applyOp(op, [absolute(a).lo]), applyOp(op, [magnitude(a)]));
    case "min":
    case "max":
    case "sign":
    case "sat":
    case "clamp":
    case "isqrt": {
      const [lo, hi] = (["lo", "hi"] as const).map((end) =>
        applyOp(
          op,
          operands.map((r) => r[end]),
        ),
      );
      return meet(range(lo, hi, op !== "clamp" && op !== "sat" && operands.every(excludesZero)), SAFE);
    }
  }
}
