/** Lowers one source expression. Its effects go to the current block, and its value comes back. */
import { ts } from "#ts-morph";
import { constant } from "../build.js";
import { diagnostics, type Problem } from "../diagnostics.js";
import { propertyKey } from "../source/names.js";
import { lowerAssignment, lowerIncrement } from "./assignments.js";
import { lowerCall } from "./calls.js";
import type { Use } from "./choices.js";
import { lowerConditional, lowerLogical } from "./conditionals.js";
import { asDivision, roundedQuotient } from "./division.js";
import type { Frame } from "./frame.js";
import { binary, unary } from "./operators.js";
import { readName } from "./names.js";
import { readElement, readMember } from "./places.js";
import { lowerList, lowerRecord } from "./records.js";
import { lowerNew } from "./scratch.js";
import { annotation } from "./types.js";
import { boolean, integer, REFUSED, staticValue, VOID, type Value } from "./values.js";

const { SyntaxKind: Kind } = ts;

type Wrapper =
  ts.ParenthesizedExpression | ts.NonNullExpression | ts.AssertionExpression | ts.SatisfiesExpression;

const isWrapper = (node: ts.Node): node is Wrapper =>
  ts.isParenthesizedExpression(node) ||
  ts.isNonNullExpression(node) ||
  ts.isAssertionExpression(node) ||
  ts.isSatisfiesExpression(node);

/** Looks through parentheses and through what only the type checker sees. */
export const unwrap = (node: ts.Expression): ts.Expression =>
  isWrapper(node) ? unwrap(node.expression) : node;

/** `v as I16` changes nothing in Node, so it is a claim to prove. */
function lowerWrapper(frame: Frame, node: Wrapper, use: Use): Value {
  const asserted = "type" in node ? annotation(frame.lowering.sources, node.type) : undefined;
  const value = lowerExpression(frame, node.expression, asserted ? "value" : use);
  if (!asserted || asserted.isArray || value.kind !== "integer" || value.expr.kind === "unknown")
    return value;
  const span = frame.span(node);
  const scalar = frame.local("t", asserted.type, span);
  frame.emit({ kind: "let", scalar, value: value.expr, span });
  return value.expr.kind === "const" ? value : integer({ kind: "read", scalar, span });
}

function lowerBinary(frame: Frame, node: ts.BinaryExpression, use: Use): Value {
  const { kind } = node.operatorToken;
  if (kind >= Kind.FirstAssignment && kind <= Kind.LastAssignment) return lowerAssignment(frame, node, use);
  if (
    kind === Kind.AmpersandAmpersandToken ||
    kind === Kind.BarBarToken ||
    kind === Kind.QuestionQuestionToken
  ) {
    return lowerLogical(frame, node, use);
  }
  if (kind === Kind.CommaToken) {
    lowerExpression(frame, node.left, "effect");
    return lowerExpression(frame, node.right, use);
  }
  const division =
    (kind === Kind.BarToken || kind === Kind.GreaterThanGreaterThanGreaterThanToken) &&
    node.right.getText() === "0" &&
    asDivision(node.left);
  if (division) {
    const span = frame.span(node);
    return binary(
      frame,
      node.operatorToken.getText(),
      integer(roundedQuotient(frame, division, 0)),
      integer(constant(0, span)),
      span,
    );
  }
  // A string that is only compared never exists on the device.
  const isEquality = kind >= Kind.EqualsEqualsToken && kind <= Kind.ExclamationEqualsEqualsToken;
  const operand = (side: ts.Expression) => (): Value => {
    const inner = unwrap(side);
    return isEquality && ts.isStringLiteralLike(inner)
      ? staticValue(inner.text)
      : lowerExpression(frame, side);
  };
  const [left, right] = frame.inOrder([operand(node.left), operand(node.right)]);
  return binary(frame, node.operatorToken.getText(), left, right, frame.span(node));
}

function whyRefused(node: ts.Expression): Problem {
  if (node.kind === Kind.ThisKeyword)
    return diagnostics.unsupported(
      "A use of this with no object",
      "Call the method on its object, as in this.step(x).",
    );
  if (node.kind === Kind.SuperKeyword)
    return diagnostics.unsupported(
      "A getter or a setter reached through super",
      "Make it a method, and call that.",
    );
  if (ts.isSpreadElement(node))
    return diagnostics.unsupported("A spread", "Name each element, or copy with slice() or set().");
  if (ts.isFunctionLike(node))
    return diagnostics.unsupported("A closure", "Write a loop, or a method or top-level function.");
  if (ts.isStringLiteralLike(node) || ts.isTemplateExpression(node)) {
    return diagnostics.unsupported(
      "A string",
      "Use integer codes, or turn it into a boolean in the constructor.",
    );
  }
  if (ts.isBigIntLiteral(node))
    return diagnostics.unsupported("A BigInt", "Use plain integers, and mulShift for a 64-bit product.");
  return diagnostics.unsupported(
    "This kind of expression",
    "Use integer arithmetic, fields, arrays and calls.",
  );
}

function dispatch(frame: Frame, node: ts.Expression, use: Use): Value {
  const span = frame.span(node);
  if (isWrapper(node)) return lowerWrapper(frame, node, use);
  if (ts.isNumericLiteral(node)) {
    const value = Number(node.text);
    if (!Number.isSafeInteger(value) || node.getText().includes("."))
      throw frame.refusal(node, diagnostics.float(node.getText()));
    return integer(constant(value, span));
  }
  if (node.kind === Kind.TrueKeyword || node.kind === Kind.FalseKeyword)
    return boolean(constant(Number(node.kind === Kind.TrueKeyword), span));
  if (node.kind === Kind.NullKeyword) return staticValue(null);
  if (node.kind === Kind.ThisKeyword && frame.self) return frame.self;
  if (ts.isIdentifier(node)) return readName(frame, node);
  if (ts.isOptionalChain(node))
    throw frame.refusal(node, diagnostics.unsupported("The ?. operator", "Test the object with if."));
  if (ts.isPropertyAccessExpression(node))
    return readMember(frame, lowerExpression(frame, node.expression), propertyKey(node.name), node);
  if (ts.isElementAccessExpression(node)) return readElement(frame, node);
  if (ts.isNewExpression(node)) return lowerNew(frame, node);
  if (ts.isObjectLiteralExpression(node)) return lowerRecord(frame, node);
  if (ts.isArrayLiteralExpression(node)) return lowerList(frame, node);
  if (ts.isCallExpression(node)) return lowerCall(frame, node);
  if (ts.isBinaryExpression(node)) return lowerBinary(frame, node, use);
  if (ts.isConditionalExpression(node)) return lowerConditional(frame, node, use);
  if (ts.isPostfixUnaryExpression(node)) return lowerIncrement(frame, node, use);
  if (!ts.isPrefixUnaryExpression(node)) throw frame.refusal(node, whyRefused(node));
  if (node.operator === Kind.PlusPlusToken || node.operator === Kind.MinusMinusToken)
    return lowerIncrement(frame, node, use);
  const division = node.operator === Kind.TildeToken && asDivision(node.operand);
  if (division) return unary(node.operator, integer(roundedQuotient(frame, division, 0)), span);
  const operandUse = node.operator === Kind.ExclamationToken ? "condition" : "value";
  return unary(node.operator, lowerExpression(frame, node.operand, operandUse), span);
}

export function lowerExpression(frame: Frame, node: ts.Expression, use: Use = "value"): Value {
  const value = frame.lowering.attempt(() => dispatch(frame, node, use), REFUSED);
  if (value.kind === "integer" && use !== "effect")
    frame.lowering.lowered.push({ span: frame.span(node), expr: value.expr });
  if (use !== "effect") return value;
  frame.discard(value);
  return VOID;
}

export function lowerOperands(frame: Frame, nodes: readonly ts.Expression[]): Value[] {
  return frame.inOrder(nodes.map((node) => () => lowerExpression(frame, node)));
}
