/** Builds expressions after the range analysis has run, each with its range. */
import { transfer } from "../analysis/transfer.js";
import type { Expr, Scalar, Span, Stmt } from "../ir.js";
import type { Op } from "../ops.js";
import { exactly, join, SAFE, type Range } from "../range.js";
import { heldBy } from "../words.js";

export function integer(value: number, span: Span): Expr {
  return { kind: "const", value: value + 0, range: exactly(value), span };
}

/** A read that may be anywhere, so it has every value that the scalar ever holds. */
export function held(scalar: Scalar): Expr {
  return { kind: "read", scalar, range: heldBy(scalar), span: scalar.span };
}

export function ranged(op: Exclude<Op, "both" | "either">, first: Expr, ...others: (Expr | number)[]): Expr {
  const { span } = first;
  const args = [first, ...others.map((arg) => (typeof arg === "number" ? integer(arg, span) : arg))];
  const ranges = args.map((arg) => arg.range!);
  const range = op === "select" ? join(ranges[1], ranges[2]) : transfer(op, ranges);
  const isConstant = args.every((arg) => arg.kind === "const") && Number.isSafeInteger(range.lo);
  return isConstant ? integer(range.lo, span) : { kind: "op", op, args, range, span };
}

export function offset(expr: Expr, by: number): Expr {
  return by === 0 ? expr : ranged(by > 0 ? "add" : "sub", expr, Math.abs(by));
}

let lastId = 0;

/** A local that is not in the source. Its id is negative, so it is no other cell's. */
export function temporary(name: string, range: Range, span: Span): Scalar {
  return { kind: "local", id: --lastId, name, span, type: { name: "number", bounds: SAFE }, range };
}

export const declare = (scalar: Scalar, value: Expr): Stmt => ({
  kind: "let",
  scalar,
  value,
  span: value.span,
});
export const assign = (scalar: Scalar, value: Expr): Stmt => ({
  kind: "assign",
  scalar,
  value,
  span: value.span,
});
