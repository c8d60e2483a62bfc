/** `sumShift` and `dotShift`. Both become one operation, with a pair of operands for each product. */
import { multipleOf, operation } from "../build.js";
import { diagnostics, Refusal } from "../diagnostics.js";
import type { Expr, Span } from "../ir.js";
import { MOST_PRODUCTS, takesOperands } from "../ops.js";
import { mapOperands } from "../walk.js";
import type { Frame } from "./frame.js";
import { asInteger, integer, REFUSED, type Value } from "./values.js";
import { asView, indexIn } from "./views.js";

export function lowerSumShift(_: Frame, args: readonly Value[], span: Span): Value {
  if (!takesOperands("sumShift", args.length)) {
    const wanted = `a shift count and then 1 to ${MOST_PRODUCTS} pairs of factors`;
    throw new Refusal(span, diagnostics.mismatch(wanted, `a call with ${args.length} arguments`));
  }
  const operands = args.map((arg) => asInteger(arg, span));
  return integer(operation("sumShift", operands, span));
}

const copyOf = (expr: Expr): Expr => ({ ...mapOperands(expr, copyOf) });

export function lowerDotShift(frame: Frame, args: readonly Value[], span: Span): Value {
  if (args.some(({ kind }) => kind === "refused")) return REFUSED;
  const [n, a, aFrom, b, bFrom, length] = args;
  const count = frame.needConstant(asInteger(length, span), "The count of dotShift");
  if (count < 1 || count > MOST_PRODUCTS)
    throw new Refusal(span, diagnostics.mismatch(`a count from 1 to ${MOST_PRODUCTS}`, String(count)));
  const element = (array: Value, from: Value, i: number): Expr => {
    const first = asInteger(from, span);
    const index = i === 0 ? first : multipleOf(copyOf(first), 1, i);
    return {
      kind: "load",
      array: asView(frame, array, span).storage,
      index: indexIn(frame, array, index, span),
      span,
    };
  };
  const factors = Array.from({ length: count }, (_, i) => [element(a, aFrom, i), element(b, bFrom, i)]);
  return integer(operation("sumShift", [asInteger(n, span), ...factors.flat()], span));
}
