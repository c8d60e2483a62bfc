/** Parts of arrays. A view is an offset and a length beside its array, and every index into it is proved against both. */
import { constant, lengthOf, operation } from "../build.js";
import { diagnostics, Refusal, type Problem } from "../diagnostics.js";
import type { Expr, Span, Storage } from "../ir.js";
import { distance } from "../loops/affine.js";
import { range, SAFE, type Range } from "../range.js";
import type { Frame } from "./frame.js";
import { asInteger, describe, integer, type Value, type View } from "./values.js";

export function arrayLength(frame: Frame, array: Storage, span: Span): Expr {
  frame.lowering.undecided.delete(array);
  return lengthOf(array, span);
}

/** Any array or part of one. A tuple that is used so becomes an array in the next round. */
export function asView(frame: Frame, value: Value, span: Span): View {
  if (value.kind === "view") return value;
  if (value.kind === "array") {
    const { storage } = value;
    return { kind: "view", storage, offset: constant(0, span), length: arrayLength(frame, storage, span) };
  }
  if (value.kind === "record" && value.isTuple) frame.lowering.learned.noteAll(value.origins, "array");
  throw new Refusal(span, diagnostics.mismatch("an array", describe(value)));
}

export function offsetBy(index: Expr, offset: Expr, span: Span): Expr {
  if (index.kind === "const" && index.value === 0) return offset;
  return offset.kind === "const" && offset.value === 0 ? index : operation("add", [index, offset], span);
}

/** `to − from`, as a constant if it is one. */
export function lengthBetween(from: Expr, to: Expr, span: Span): Expr {
  const fixed = distance(from, to);
  return fixed === undefined ? operation("sub", [to, from], span) : constant(fixed, span);
}

/** JavaScript counts a negative position from the end, or throws; here it must be proved not to be negative. */
export function expectNotNegative(frame: Frame, value: Expr, what: string, span: Span): void {
  const otherwise = (found: Range): Problem => diagnostics.negativePosition(found, what);
  frame.emit({ kind: "expect", value: { ...value, span }, bounds: range(0, SAFE.hi), what, otherwise, span });
}

/** The index into the whole array of element `index` of an array or a view. */
export function indexIn(frame: Frame, owner: Value, index: Expr, span: Span): Expr {
  if (owner.kind !== "view") return index;
  const { length, offset } = owner;
  const at = asInteger(frame.repeatable(integer(index)), span);
  const last = length.kind === "const" ? length.value - 1 : SAFE.hi;
  const size = length.kind === "const" ? `${length.value} elements` : "a length that varies";
  const otherwise = (found: Range): Problem => diagnostics.outOfBounds(found, "the view", size);
  frame.emit({ kind: "expect", value: at, bounds: range(0, last), what: "This index", otherwise, span });
  if (length.kind !== "const") {
    const room = operation("sub", [length, at], index.span);
    const what = "The room after this index";
    frame.emit({
      kind: "expect",
      value: room,
      bounds: range(1, SAFE.hi),
      what,
      otherwise: diagnostics.pastView,
      span,
    });
  }
  return offsetBy(at, offset, span);
}

/** A position as `subarray` and its like read it. A constant is clamped as in JavaScript; any other must lie within. */
export function positionIn(frame: Frame, { length }: View, position: Expr, span: Span): Expr {
  if (position.kind !== "const") return frame.stable(position, "position");
  const { value } = position;
  if (length.kind === "const")
    return constant(value < 0 ? Math.max(0, length.value + value) : Math.min(length.value, value), span);
  return value < 0 ? frame.stable(operation("add", [length, position], span), "position") : position;
}

/** `whole.subarray(begin, end)`. */
export function partOf(
  frame: Frame,
  whole: View,
  [begin, end]: readonly (Expr | undefined)[],
  span: Span,
): View {
  // Where the two ends move together, the length is a constant.
  const fixed = begin && end && begin.kind !== "const" ? distance(begin, end) : undefined;
  const from = begin ? positionIn(frame, whole, begin, span) : constant(0, span);
  const to = end ? positionIn(frame, whole, end, span) : whole.length;
  const gap = fixed === undefined ? lengthBetween(from, to, span) : constant(fixed, span);
  const isEmpty = from.kind === "const" && to.kind === "const" && to.value < from.value;
  const length = isEmpty ? constant(0, span) : frame.stable(gap, "length");
  expectNotNegative(frame, from, "The start of this part", span);
  expectNotNegative(frame, length, "The length of this part", span);
  expectNotNegative(frame, lengthBetween(to, whole.length, span), "The room left after this part", span);
  const offset = frame.stable(offsetBy(from, whole.offset, span), "offset");
  return { kind: "view", storage: whole.storage, offset, length };
}
