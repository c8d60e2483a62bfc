/** Constructors of IR that the range analysis will not see, so each gives its own range. */
import type { Cell, Expr, Func, Loop, Scalar, Span, Stmt, Storage } from "../../compiler/ir.js";
import { BOOLEAN, exactly, plus, range, SAFE, type Range } from "../../compiler/range.js";
import { isStorage, mapOperands } from "../../compiler/walk.js";
import { heldBy } from "../../compiler/words.js";

let lastId = 0;

/** The compiler's own ids are positive. */
export const freshId = (): number => --lastId;

export function local(name: string, holds: Range, span: Span): Scalar {
  return { id: freshId(), kind: "local", name, span, type: { name: "number", bounds: SAFE }, range: holds };
}

export const number = (value: number, span: Span): Expr => ({
  kind: "const",
  value,
  range: exactly(value),
  span,
});
export const valueOf = (scalar: Scalar): Expr => ({
  kind: "read",
  scalar,
  range: heldBy(scalar),
  span: scalar.span,
});

/** An argument has no range of its own: it holds whatever the caller's type does. */
const elementsOf = (array: Storage): Range => (array.kind === "argument" ? array.type.bounds : heldBy(array));

export const element = (array: Storage, index: Expr): Expr => ({
  kind: "load",
  array,
  index,
  range: elementsOf(array),
  span: index.span,
});

export function offset(expr: Expr, by: number): Expr {
  if (by === 0) return expr;
  const [base, added] = expr.kind === "op" && expr.op === "add" ? expr.args : [];
  if (added?.kind === "const" && added.value === -by) return base;
  const { span } = expr;
  return {
    kind: "op",
    op: by > 0 ? "add" : "sub",
    args: [expr, number(Math.abs(by), span)],
    range: plus(expr.range!, exactly(by)),
    span,
  };
}

export const lengthOf = ({ length, span }: Storage): Expr =>
  typeof length === "number" ? number(length, span) : valueOf(length);

/** The most elements that an array can have. */
export const wordsOf = (array: Storage): number => Math.max(1, lengthOf(array).range!.hi);

/** Runs `body` for each index of an array from `first` on. */
export function eachIndex(array: Storage, first: Expr, trips: number, body: (index: Expr) => Stmt): Loop {
  const { span } = array;
  const limit = lengthOf(array);
  const counter = local("i", range(0, limit.range!.hi), span);
  const index = { ...valueOf(counter), range: range(0, wordsOf(array) - 1) };
  return {
    kind: "loop",
    label: { name: "each" },
    init: [{ kind: "let", scalar: counter, value: first, span }],
    test: { kind: "op", op: "lt", args: [valueOf(counter), limit], range: BOOLEAN, span },
    body: [body(index)],
    update: [{ kind: "assign", scalar: counter, value: offset(index, 1), span }],
    trips,
    span,
  };
}

/** `array[i] = value(i)` for every i. */
export function fill(array: Storage, value: (index: Expr) => Expr): Loop {
  const { span } = array;
  return eachIndex(array, number(0, span), lengthOf(array).range!.hi, (index) => ({
    kind: "store",
    array,
    index,
    value: value(index),
    span,
  }));
}

export function procedure(name: string, params: Cell[], body: Stmt[], span: Span): Func {
  return { name, params, body, span, pure: false, multiplierless: false };
}

export function invoke(callee: Func, args: Expr[], result?: Scalar): Stmt {
  const { span } = callee;
  return { kind: "invoke", call: { kind: "call", callee, args, range: result?.range, span }, result, span };
}

/** A function's parameters as C has them: a varying length follows its array. */
export const passedTo = (func: Func): Cell[] =>
  func.params.flatMap((cell) =>
    isStorage(cell) && typeof cell.length !== "number" ? [cell, cell.length] : [cell],
  );

/** A copy of `expr` in which `replace` may give another expression for any part, outermost first. */
export function replaced(expr: Expr, replace: (part: Expr) => Expr | undefined): Expr {
  return replace(expr) ?? mapOperands(expr, (operand) => replaced(operand, replace));
}
