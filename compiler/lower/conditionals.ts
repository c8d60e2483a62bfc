/** `?:`, `&&`, `||` and `??`. They stay expressions unless an operand that may be skipped has effects. */
import { ts } from "ts-morph";
import { operation } from "../build.js";
import { diagnostics, Refusal } from "../diagnostics.js";
import type { Expr, Span, Stmt } from "../ir.js";
import { lowerExpression } from "./expressions.js";
import type { Frame } from "./frame.js";
import { readScalar } from "./places.js";
import { BOOL, NUMBER } from "./types.js";
import { asCondition, asScalar, boolean, isScalar, REFUSED, VOID, type Value } from "./values.js";

/** How the result is used: as it is, only for its truth, or not at all. */
export type Use = "value" | "condition" | "effect";

export function choose(
  frame: Frame,
  test: Expr,
  arms: readonly [() => Value, () => Value],
  use: Use,
  span: Span,
): Value {
  if (test.kind === "const") return arms[test.value ? 0 : 1]();
  const values: Value[] = [];
  const [then, otherwise] = arms.map((arm): Stmt[] => frame.branch(() => values.push(arm())));
  if (use === "effect") {
    frame.emit({ kind: "if", test, then, otherwise, span });
    return VOID;
  }
  const [a, b] = use === "condition" ? values.map((value) => boolean(asCondition(value, span))) : values;
  if (a.kind === "refused" || b.kind === "refused") return REFUSED;
  if (!isScalar(a)) throw new Refusal(span, diagnostics.notConstant("A choice between arrays or objects"));
  const results = [a.expr, asScalar(b, a.kind, span)];
  if (then.length + otherwise.length === 0)
    return { kind: a.kind, expr: operation("select", [test, ...results], span) };

  const scalar = frame.local("t", a.kind === "boolean" ? BOOL : NUMBER, span);
  [then, otherwise].forEach((block, i) => block.push({ kind: "assign", scalar, value: results[i], span }));
  frame.emit({ kind: "let", scalar, span });
  frame.emit({ kind: "if", test, then, otherwise, span });
  return readScalar(scalar, span);
}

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
