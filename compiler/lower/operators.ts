/** Unary and binary operators on values that are already lowered. */
import { ts } from "#ts-morph";
import { constant, operation } from "../build.js";
import { diagnostics, Refusal } from "../diagnostics.js";
import type { Expr, Span } from "../ir.js";
import { isComparison, type Op } from "../ops.js";
import { exactQuotient } from "./division.js";
import type { Frame } from "./frame.js";
import { equality } from "./identity.js";
import { asCondition, asInteger, asScalar, boolean, integer, isScalar, type Value } from "./values.js";

const BINARY: Readonly<Record<string, Op | undefined>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "%": "rem",
  "&": "and",
  "|": "or",
  "^": "xor",
  "<<": "shl32",
  ">>": "shr32",
  ">>>": "ushr32",
  "<": "lt",
  "<=": "le",
  ">": "gt",
  ">=": "ge",
  "===": "eq",
  "==": "eq",
  "!==": "ne",
  "!=": "ne",
};

function power(base: Expr, exponent: Expr, span: Span): Expr {
  if (base.kind === "const" && exponent.kind === "const") {
    const value = base.value ** exponent.value;
    if (Number.isSafeInteger(value)) return constant(value, span);
    throw new Refusal(span, diagnostics.float(`This power, ${value},`));
  }
  if (base.kind === "const" && base.value === 2) return operation("shl", [constant(1, span), exponent], span);
  if (exponent.kind === "const" && exponent.value === 2) return operation("mul", [base, base], span);
  throw new Refusal(
    span,
    diagnostics.unsupported("This power", "Only 2 ** n and v ** 2 are known. Multiply, or use a table."),
  );
}

export function binary(frame: Frame, operator: string, left: Value, right: Value, span: Span): Value {
  if (operator === "/") return integer(exactQuotient(frame, [left, right], span));
  if (operator === "**")
    return integer(power(asInteger(frame.repeatable(left), span), asInteger(right, span), span));
  const op = BINARY[operator];
  if (!op)
    throw new Refusal(
      span,
      diagnostics.unsupported(`The ${operator} operator`, "Use integer operators only."),
    );

  if ((op === "eq" || op === "ne") && left.kind !== "refused" && right.kind !== "refused") {
    if (isScalar(left) && isScalar(right))
      return boolean(operation(op, [left.expr, asScalar(right, left.kind, span)], span));
    const equal = equality(frame, left, right, operator.length === 3, span);
    return op === "eq" ? equal : boolean(operation("not", [asCondition(equal, span)], span));
  }
  const a = asInteger(left, span);
  const b = asInteger(right, span);
  const isZero = b.kind === "const" && b.value === 0;
  if (isZero && op === "or") return integer(operation("wrap", [a, constant(32, span)], span));
  if (isZero && op === "ushr32") return integer(operation("toUint32", [a], span));
  return (isComparison(op) ? boolean : integer)(operation(op, [a, b], span));
}

type Unary = Exclude<ts.PrefixUnaryOperator, ts.SyntaxKind.PlusPlusToken | ts.SyntaxKind.MinusMinusToken>;

export function unary(operator: Unary, operand: Value, span: Span): Value {
  switch (operator) {
    case ts.SyntaxKind.ExclamationToken:
      return boolean(operation("not", [asCondition(operand, span)], span));
    case ts.SyntaxKind.PlusToken:
      return integer(isScalar(operand) ? operand.expr : asInteger(operand, span));
    case ts.SyntaxKind.MinusToken:
      return integer(operation("neg", [asInteger(operand, span)], span));
    case ts.SyntaxKind.TildeToken:
      return integer(operation("invert", [asInteger(operand, span)], span));
  }
}
