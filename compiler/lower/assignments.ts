/** `=`, the compound assignments, `++`, `--` and swaps, in JavaScript's order of evaluation. */
import { ts } from "#ts-morph";
import { constant } from "../build.js";
import { diagnostics } from "../diagnostics.js";
import { choose, type Use } from "./choices.js";
import { lowerExpression, unwrap } from "./expressions.js";
import type { Frame } from "./frame.js";
import { binary } from "./operators.js";
import { lowerPlace, type Place } from "./targets.js";
import { asCondition, integer, isScalar, REFUSED, VOID, type Value } from "./values.js";

const pinned = (frame: Frame, value: Value, name?: string): Value =>
  isScalar(value) ? frame.pin(value, name) : value;

/** Whether reading a place again is free, and gives what was just put there. */
const readsBack = ({ index, hasAccessor }: Place): boolean => !index && !hasAccessor;

/** `[a, b] = [b, a]`: all on the right is evaluated before anything on the left changes. */
function lowerParallel(
  frame: Frame,
  targets: ts.ArrayLiteralExpression,
  node: ts.BinaryExpression,
  use: Use,
): Value {
  const sources = unwrap(node.right);
  if (
    use !== "effect" ||
    !ts.isArrayLiteralExpression(sources) ||
    sources.elements.length !== targets.elements.length
  ) {
    throw frame.refusal(node, diagnostics.unsupported("This destructuring", "Assign each value on its own."));
  }
  const values = sources.elements.map((source) => pinned(frame, lowerExpression(frame, source)));
  targets.elements.forEach((target, i) => {
    const place = lowerPlace(frame, target);
    place.set(place.index ?? VOID, values[i], frame.span(sources.elements[i]));
  });
  return VOID;
}

/** `a &&= b` and `a ||= b`. */
function lowerLogicalAssignment(frame: Frame, node: ts.BinaryExpression, isAnd: boolean, use: Use): Value {
  const span = frame.span(node);
  const place = lowerPlace(frame, node.left);
  if (place.hasAccessor && use !== "effect")
    throw frame.refusal(
      node,
      diagnostics.unsupported("The value of this assignment", "Assign first, then read."),
    );
  const index = pinned(frame, place.index ?? VOID);
  const assign = (): Value => (place.set(index, lowerExpression(frame, node.right), span), VOID);
  choose(
    frame,
    asCondition(place.get(index), span),
    isAnd ? [assign, () => VOID] : [() => VOID, assign],
    "effect",
    span,
  );
  return use === "effect" ? VOID : place.get(index);
}

export function lowerAssignment(frame: Frame, node: ts.BinaryExpression, use: Use): Value {
  const operator = node.operatorToken.getText().slice(0, -1);
  if (ts.isArrayLiteralExpression(node.left)) return lowerParallel(frame, node.left, node, use);
  if (operator === "&&" || operator === "||")
    return lowerLogicalAssignment(frame, node, operator === "&&", use);
  if (operator === "??")
    throw frame.refusal(
      node,
      diagnostics.unsupported("The ??= operator", "An integer is never missing, so test it with if."),
    );
  const span = frame.span(node);
  const place = lowerPlace(frame, node.left);
  const [index, before, right] = frame.inOrder([
    () => place.index ?? VOID,
    ([at]) => (operator ? place.get(at) : VOID),
    () => lowerExpression(frame, node.right),
  ]);
  let value = operator
    ? frame.lowering.attempt(() => binary(frame, operator, before, right, span), REFUSED)
    : right;
  if (use !== "effect" && !readsBack(place)) value = pinned(frame, value);
  place.set(index, value, frame.span(node.right));
  return use === "effect" ? VOID : readsBack(place) ? place.get(index) : value;
}

export function lowerIncrement(
  frame: Frame,
  node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression,
  use: Use,
): Value {
  const span = frame.span(node);
  const place = lowerPlace(frame, node.operand);
  const index = place.index ?? VOID;
  const isPostfix = ts.isPostfixUnaryExpression(node);
  const keepsOld = use !== "effect" && (isPostfix || !readsBack(place));
  const before = keepsOld ? pinned(frame, place.get(index), "before") : place.get(index);
  // A variable is advanced from itself, which is how the analysis tells a counter.
  const after = binary(
    frame,
    node.operator === ts.SyntaxKind.PlusPlusToken ? "+" : "-",
    readsBack(place) ? place.get(index) : before,
    integer(constant(1, span)),
    span,
  );
  place.set(index, after, span);
  if (!keepsOld) return use === "effect" ? VOID : place.get(index);
  return isPostfix ? before : after;
}
