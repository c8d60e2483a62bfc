/** `?:`, `&&`, `||` and `??`. They stay expressions unless an operand that may be skipped has effects. */
import { ts } from "#ts-morph";
import { operation } from "../build.js";
import type { Expr } from "../ir.js";
import { choose, type Use } from "./choices.js";
import { lowerExpression } from "./expressions.js";
import type { Frame } from "./frame.js";
import { asCondition, boolean, type Value } from "./values.js";

export function lowerConditional(frame: Frame, node: ts.ConditionalExpression, use: Use): Value {
  const arm = (branch: ts.Expression) => () => lowerExpression(frame, branch, use);
  return choose(
    frame,
    lowerCondition(frame, node.condition),
    [arm(node.whenTrue), arm(node.whenFalse)],
    use,
    frame.span(node),
  );
}

export function lowerLogical(frame: Frame, node: ts.BinaryExpression, use: Use): Value {
  const span = frame.span(node);
  const operator = node.operatorToken.kind;
  const right = (): Value => lowerExpression(frame, node.right, use);
  if (operator === ts.SyntaxKind.QuestionQuestionToken) {
    const left = lowerExpression(frame, node.left);
    return left.kind === "static" && (left.value ?? null) === null ? right() : left;
  }
  const isAnd = operator === ts.SyntaxKind.AmpersandAmpersandToken;
  const left = lowerExpression(frame, node.left, use === "value" ? use : "condition");
  const test = asCondition(left, span);
  const result = choose(frame, test, isAnd ? [right, () => left] : [() => left, right], use, span);
  if (result.kind !== "boolean" || result.expr.kind !== "op" || result.expr.args[0] !== test) return result;
  if (result.expr.op !== "select" || test.kind === "const") return result;
  return boolean(operation(isAnd ? "both" : "either", [test, result.expr.args[isAnd ? 1 : 2]], span));
}

export function lowerCondition(frame: Frame, node: ts.Expression): Expr {
  const span = frame.span(node);
  const unknown: Expr = { kind: "unknown", span };
  return frame.lowering.attempt(() => asCondition(lowerExpression(frame, node, "condition"), span), unknown);
}
