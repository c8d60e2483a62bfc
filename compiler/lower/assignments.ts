/** `=`, the compound assignments, `++`, `--` and swaps, in JavaScript's order of evaluation. */
import { ts } from "#ts-morph";
import { constant } from "../build.js";
import { diagnostics, type Refusal } from "../diagnostics.js";
import { choose, type Use } from "./choices.js";
import { lowerExpression, unwrap } from "./expressions.js";
import type { Frame } from "./frame.js";
import { binary } from "./operators.js";
import { itemOf, readMember } from "./places.js";
import { lowerPlace, type Place } from "./targets.js";
import { asCondition, integer, isScalar, REFUSED, VOID, type Value } from "./values.js";

const pinned = (frame: Frame, value: Value, name?: string): Value =>
  isScalar(value) ? frame.pin(value, name) : value;

/** Whether reading a place again is free, and gives what was just put there. */
const readsBack = ({ index, hasAccessor }: Place): boolean => !index && !hasAccessor;

/** `[a, b] = [b, a]` and `({ re, im } = z)`. The right is evaluated first, and then each part is read and assigned in turn. */
function lowerDestructuring(
  frame: Frame,
  pattern: ts.ArrayLiteralExpression | ts.ObjectLiteralExpression,
  node: ts.BinaryExpression,
  use: Use,
): Value {
  const refusal = (at: ts.Node): Refusal =>
    frame.refusal(at, diagnostics.unsupported("This destructuring", "Assign each value on its own."));
  if (use !== "effect") throw refusal(node);
  const right = unwrap(node.right);
  const isSwap =
    ts.isArrayLiteralExpression(pattern) &&
    ts.isArrayLiteralExpression(right) &&
    right.elements.length === pattern.elements.length;
  const values = isSwap
    ? right.elements.map((source) => pinned(frame, lowerExpression(frame, source)))
    : undefined;
  const whole = values ? VOID : lowerExpression(frame, right);
  const assign = (target: ts.Expression, part: () => Value, at: ts.Node): void => {
    const place = lowerPlace(frame, target);
    const [index, value] = frame.inOrder([() => place.index ?? VOID, part]);
    place.set(index, value, frame.span(at));
  };
  if (ts.isArrayLiteralExpression(pattern)) {
    pattern.elements.forEach((target, i) => {
      if (!ts.isOmittedExpression(target))
        assign(
          target,
          () => values?.[i] ?? itemOf(frame, whole, i, target),
          isSwap ? right.elements[i] : target,
        );
    });
    return VOID;
  }
  for (const property of pattern.properties) {
    const isShort = ts.isShorthandPropertyAssignment(property) && !property.objectAssignmentInitializer;
    if (!(isShort || ts.isPropertyAssignment(property)) || !ts.isIdentifier(property.name))
      throw refusal(property);
    const { name } = property;
    assign(
      ts.isPropertyAssignment(property) ? property.initializer : name,
      () => readMember(frame, whole, name.text, property),
      property,
    );
  }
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
  if (ts.isArrayLiteralExpression(node.left) || ts.isObjectLiteralExpression(node.left))
    return lowerDestructuring(frame, node.left, node, use);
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
