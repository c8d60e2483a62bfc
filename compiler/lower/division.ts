/** `/` gives a float, so it is taken only where that is a whole number, or is rounded to one at once. */
import { ts } from "#ts-morph";
import { constant, operation } from "../build.js";
import { diagnostics, Refusal } from "../diagnostics.js";
import type { Expr, Span } from "../ir.js";
import { lowerOperands, unwrap } from "./expressions.js";
import type { Frame } from "./frame.js";
import { asInteger, integer } from "./values.js";

export function exactQuotient(frame: Frame, a: Expr, b: Expr, span: Span): Expr {
  if (a.kind === "const" && b.kind === "const" && a.value % b.value === 0)
    return constant(a.value / b.value, span);
  for (const operand of [a, b]) frame.wishConstant(operand);
  throw new Refusal(span, diagnostics.slash());
}

export function asDivision(node: ts.Expression): ts.BinaryExpression | undefined {
  const inner = unwrap(node);
  return ts.isBinaryExpression(inner) && inner.operatorToken.kind === ts.SyntaxKind.SlashToken
    ? inner
    : undefined;
}

/** A quotient of two exact integers is never rounded onto or past a whole number, so these three are exact. */
export const ROUNDINGS = new Map<unknown, -1 | 0 | 1>([
  [Math.floor, -1],
  [Math.trunc, 0],
  [Math.ceil, 1],
]);

/** The quotient rounded down, toward zero or up. */
export function roundedQuotient(frame: Frame, node: ts.BinaryExpression, toward: -1 | 0 | 1): Expr {
  const span = frame.span(node);
  const operands = lowerOperands(frame, [node.left, node.right]).map((operand) => asInteger(operand, span));
  const [dividend, divisor] = operands;
  const bits = divisor.kind === "const" && divisor.value > 0 ? Math.round(Math.log2(divisor.value)) : 0;
  if (toward < 0 && divisor.kind === "const" && divisor.value === 2 ** bits)
    return operation("shr", [dividend, constant(bits, span)], span);
  if (toward === 0) return operation("div", operands, span);
  const [a, b] = operands.map((operand) => asInteger(frame.repeatable(integer(operand)), span));
  const zero = constant(0, span);
  const rest = operation("rem", [a, b], span);
  // The fraction has the remainder's sign if the divisor is positive, and the other sign if not.
  const beyond = (sign: number): Expr => operation(sign < 0 ? "lt" : "gt", [rest, zero], span);
  const isPositive = operation("gt", [b, zero], span);
  const step = operation("select", [isPositive, beyond(toward), beyond(-toward)], span);
  return operation(toward < 0 ? "sub" : "add", [operation("div", [a, b], span), step], span);
}
