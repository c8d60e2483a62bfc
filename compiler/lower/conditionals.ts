/** `?:`, `&&`, `||` and `??`. They stay expressions unless an operand that may be skipped has effects. */
import { ts } from "#ts-morph";
import { operation } from "../build.js";
import { diagnostics, Refusal } from "../diagnostics.js";
import type { Expr } from "../ir.js";
import { choose, withoutNullish, type Use } from "./choices.js";
import { lowerExpression } from "./expressions.js";
import type { Frame } from "./frame.js";
import { equality } from "./identity.js";
import {
  alternativesOf,
  asCondition,
  boolean,
  describe,
  isNullish,
  staticValue,
  type Value,
} from "./values.js";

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

/** `a ?? b`. An integer is never missing: the analysis proves that wherever one is evaluated. */
function lowerFallback(frame: Frame, node: ts.BinaryExpression, use: Use): Value {
  const span = frame.span(node);
  const left = lowerExpression(frame, node.left);
  if (left.kind === "void") throw new Refusal(span, diagnostics.mismatch("a value", describe(left)));
  const present = alternativesOf(left).filter((one) => !isNullish(one));
  const right = (): Value => lowerExpression(frame, node.right, use);
  if (present.length === alternativesOf(left).length) return left;
  if (present.length === 0) return right();
  const isMissing = asCondition(equality(frame, left, staticValue(null), false, span), span);
  return choose(frame, isMissing, [right, () => withoutNullish(left)], use, span);
}

export function lowerLogical(frame: Frame, node: ts.BinaryExpression, use: Use): Value {
  const span = frame.span(node);
  const operator = node.operatorToken.kind;
  if (operator === ts.SyntaxKind.QuestionQuestionToken) return lowerFallback(frame, node, use);
  const right = (): Value => lowerExpression(frame, node.right, use);
  const isAnd = operator === ts.SyntaxKind.AmpersandAmpersandToken;
  const given = lowerExpression(frame, node.left, use === "value" ? use : "condition");
  // An integer is both the test and one of the results.
  const left = use === "value" && given.kind === "integer" ? frame.repeatable(given) : given;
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
