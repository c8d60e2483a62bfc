/**
 * Weighted means, such as `a + (((b - a) * t) >> 8)` and `y + clamp(x - y, -5, 5)`. Each is linear in one
 * weight when the rest is held still, so it lies between what it is at that weight's two ends.
 */
import type { Expr, ExprOf } from "../ir.js";
import { join, meet, type Range } from "../range.js";

import type { Analysis } from "./analysis.js";
import { combined, type Atom, type Linear } from "./linear.js";
import { ANYTHING } from "./outward.js";
import { boundOf, formOf, shifted, ZERO, type Linearise } from "./relations.js";
import type { State } from "./state.js";

const MOST_WEIGHTS = 4;

/** Reads a product as a multiple of its other factor, if one factor depends on `weight` alone. */
function productAt(analysis: Analysis, weight: Atom, value: number): Linearise {
  return ({ op, args }) => {
    if (op !== "mul" && op !== "mulShift") return undefined;
    const factors = args.slice(0, 2).map((arg) => formOf(analysis, arg));
    const side = factors.findIndex(
      ({ terms, rest }) => terms.length === 1 && terms[0].atom === weight && rest.lo === rest.hi,
    );
    if (side < 0) return undefined;
    const product = combined(
      ZERO,
      factors[1 - side],
      factors[side].terms[0].k * value + factors[side].rest.lo,
    );
    if (op === "mul") return product;
    const count = analysis.latest.get(args[2])!;
    return count.lo === count.hi && count.lo >= 0 ? shifted(product, count.lo, true) : undefined;
  };
}

/** Limits on either side of zero leave a share of their operand, from none of it to all. */
function limitedOperand(analysis: Analysis, { op, args }: ExprOf<"op">): Expr | undefined {
  const straddles =
    op === "clamp" && analysis.latest.get(args[1])!.hi <= 0 && analysis.latest.get(args[2])!.lo >= 0;
  return straddles || op === "sat" ? args[0] : undefined;
}

/** Leaves out operands that may have been skipped, whose latest ranges are from another state. */
function evaluatedParts(expr: Expr, into: Expr[] = []): Expr[] {
  into.push(expr);
  const isPlain = expr.kind === "op" && expr.op !== "select" && expr.op !== "both" && expr.op !== "either";
  if (isPlain) for (const arg of expr.args) evaluatedParts(arg, into);
  return into;
}

/** For each weight in `expr`, how to read `expr` at its two ends. */
function ends(analysis: Analysis, expr: Expr): Linearise[][] {
  const { terms: parts } = formOf(analysis, expr);
  if (parts.every(({ atom }) => atom.scalar)) return [];
  const linearParts = new Set(parts.map(({ atom }) => atom));
  return evaluatedParts(expr).flatMap((part): Linearise[][] => {
    if (part.kind !== "op" || !linearParts.has(analysis.atoms.ofExpression(part))) return [];
    const operand = limitedOperand(analysis, part);
    if (operand)
      return [
        [ZERO, formOf(analysis, operand)].map((form) => (other) => (other === part ? form : undefined)),
      ];
    const factors: Linear[] =
      part.op === "mul" || part.op === "mulShift"
        ? part.args.slice(0, 2).map((arg) => formOf(analysis, arg))
        : [];
    return factors
      .flatMap(({ terms }) => (terms.length === 1 ? [terms[0]] : []))
      .flatMap(({ atom, range }) => {
        const { lo, hi } =
          range ??
          analysis.latest.get(
            evaluatedParts(part).find((e) => e.kind === "read" && e.scalar === atom.scalar)!,
          )!;
        return [[lo, hi].map((value) => productAt(analysis, atom, value))];
      });
  });
}

export function boundOfMean(analysis: Analysis, state: State, expr: Expr): Range {
  const boundAt = (linearise: Linearise): { range: Range; used: number } => {
    let used = 0;
    const form = formOf(analysis, expr, (part) => {
      const found = linearise(part);
      if (found) used++;
      return found;
    });
    return { range: boundOf(state, form, 1), used };
  };
  // Both ends must have taken the same products apart, which a coefficient that is too large can prevent.
  const between = (pair: Linearise[]): Range => {
    const [low, high] = pair.map(boundAt);
    return low.used === high.used ? join(low.range, high.range) : ANYTHING;
  };
  return ends(analysis, expr)
    .slice(0, MOST_WEIGHTS)
    .reduce((best, pair) => meet(best, between(pair)), ANYTHING);
}
