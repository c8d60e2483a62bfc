/** Operations that work in 64 bits inside, past what Node holds in a number. */
import { diagnostics } from "../diagnostics.js";
import type { ExprOf } from "../ir.js";
import { magnitude, type Range } from "../range.js";
import type { Analysis } from "./analysis.js";
import { fail } from "./obligations.js";
import { product } from "./transfer.js";
import type { Valued } from "./valued.js";

/** Requires what an operation computes on the way to fit 64 bits. `ranges` are its operands'. */
export function demandWord64(
  analysis: Analysis,
  expr: ExprOf<"op">,
  operands: readonly Valued[],
  ranges: readonly Range[],
): void {
  if (expr.op !== "mulShift") return;
  const full = product(ranges[0], ranges[1]);
  if (magnitude(full) >= 2 ** 63)
    fail(analysis, { expr, range: full, operands }, full, diagnostics.wideProduct);
}
