/** `===` and `==` on every kind of value. */
import { constant, operation } from "../build.js";
import { diagnostics, Refusal } from "../diagnostics.js";
import type { Expr, Span, Storage } from "../ir.js";
import type { Frame } from "./frame.js";
import { needsLocals } from "./inline.js";
import { arrayLength } from "./views.js";
import { boolean, describe, isScalar, REFUSED, selectTruth, type Value, isNullish } from "./values.js";

/** Only the caller knows whether an argument is another argument, or an array of the state. */
function sameArrays(frame: Frame, a: Storage, b: Storage, span: Span): Expr {
  const [first, second] = a.kind === "argument" ? [a, b] : [b, a];
  const isOpen =
    first.kind === "argument" && (second.kind === "argument" || second.kind === "state") && a.type === b.type;
  if (a === b || !isOpen) return constant(Number(a === b), span);
  const lengths = operation("eq", [arrayLength(frame, a, span), arrayLength(frame, b, span)], span);
  const same: Expr = { kind: "same", arrays: [first, second], span };
  if (lengths.kind === "const") return lengths.value ? same : lengths;
  return operation("both", [same, lengths], span);
}

/** What `typeof` says, with functions among the objects. */
function sortOf(value: Value): string {
  if (value.kind === "array" || needsLocals(value)) return "object";
  return value.kind !== "static"
    ? value.kind
    : typeof value.value === "function"
      ? "object"
      : typeof value.value;
}

/** At most one side is a scalar, and neither is void or refused. */
function compared(frame: Frame, a: Value, b: Value, isStrict: boolean, span: Span): Expr {
  if (a.kind === "choice") {
    const [yes, no] = a.arms.map((arm) => compared(frame, arm, b, isStrict, span));
    return selectTruth(a.test, yes, no, span);
  }
  if (b.kind === "choice") return compared(frame, b, a, isStrict, span);
  if (!isStrict && (isNullish(a) || isNullish(b)))
    return constant(Number(isNullish(a) && isNullish(b)), span);
  if (!isStrict && sortOf(a) !== sortOf(b)) {
    const what = `The conversion in == between ${describe(a)} and ${describe(b)}`;
    throw new Refusal(span, diagnostics.unsupported(what, "Use === or !==."));
  }
  if (needsLocals(a) && needsLocals(b))
    throw new Refusal(
      span,
      diagnostics.unsupported(
        "A comparison of two records or views",
        "Compare their fields or their offsets.",
      ),
    );
  if (a.kind === "array" && b.kind === "array") return sameArrays(frame, a.storage, b.storage, span);
  return constant(Number(a.kind === "static" && b.kind === "static" && a.value === b.value), span);
}

/** Whether two values are equal, of which at least one is no scalar. */
export function equality(frame: Frame, a: Value, b: Value, isStrict: boolean, span: Span): Value {
  for (const side of [a, b]) {
    if (side.kind === "refused") return REFUSED;
    if (side.kind === "void")
      throw new Refusal(span, diagnostics.mismatch("a value to compare", describe(side)));
    // The answer holds only if this really is an integer or a boolean, and not undefined. Evaluating it proves that.
    if (isScalar(side)) frame.pin(side);
  }
  return boolean(compared(frame, a, b, isStrict, span));
}
