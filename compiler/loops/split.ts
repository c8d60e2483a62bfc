/** Rewrites a product of more than 32 bits as two that fit, for machines whose multiplier gives only 32. */
import type { Expr, ExprOf } from "../ir.js";
import { fits, INT32, magnitude, UINT32 } from "../range.js";
import { ranged } from "./ranged.js";

/** high·2^bits + low. */
export interface Split {
  readonly high: Expr;
  readonly low: Expr;
  readonly bits: number;
}

export const isWord = ({ range }: Expr): boolean => fits(range!, INT32) || fits(range!, UINT32);

export function splitProduct(a: Expr, b: Expr): Split | undefined {
  const [large, small] = magnitude(a.range!) >= magnitude(b.range!) ? [a, b] : [b, a];
  const bits = Math.min(16, 31 - Math.ceil(Math.log2(magnitude(small.range!))));
  if (bits < 1 || !isWord(large)) return undefined;
  const high = ranged("mul", ranged("shr", large, bits), small);
  const low = ranged("mul", ranged("and", large, 2 ** bits - 1), small);
  return fits(high.range!, INT32) && fits(low.range!, INT32) ? { high, low, bits } : undefined;
}

/** `mulShift`, or `shr` or `roundShift` of a product, without the wide product. */
export function narrowedShift({ op, args }: ExprOf<"op">): Expr | undefined {
  const [a, b] = args;
  const count = args.at(-1)!;
  const factors = op === "mulShift" ? [a, b] : a.kind === "op" && a.op === "mul" ? a.args : undefined;
  if (!factors || (op !== "mulShift" && op !== "shr" && op !== "roundShift")) return undefined;
  const split = isWord(ranged("mul", factors[0], factors[1]))
    ? undefined
    : splitProduct(factors[0], factors[1]);
  if (!split) return undefined;
  const { high, low, bits } = split;
  const shift = op === "shr" ? "shr" : "roundShift";
  if (count.range!.lo > bits)
    return ranged(shift, ranged("add", high, ranged("shr", low, bits)), ranged("sub", count, bits));
  if (count.range!.hi > bits) return undefined;
  const raise = ranged("add", ranged("neg", count), bits);
  return ranged("add", ranged("shl", high, raise), ranged(shift, low, count));
}

export function factorsOf(expr: Expr): readonly Expr[] | undefined {
  return expr.kind === "op" && expr.op === "mul" ? expr.args : undefined;
}

/** Whether it is the rounded upper word of a product of two signed words. */
export function isHighProduct({ op, args: [a, b, n] }: ExprOf<"op">): boolean {
  return (
    op === "mulShift" &&
    n.kind === "const" &&
    n.value === 32 &&
    fits(a.range!, INT32) &&
    fits(b.range!, INT32)
  );
}
