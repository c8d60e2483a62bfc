/**
 * Run-time choices. Arrays and objects exist only at compile time, so `flip ? a : b` and `channels[n]` stay
 * a tree of alternatives, and each use of one branches on its tests.
 */
import { constant, operation } from "../build.js";
import { diagnostics, Refusal } from "../diagnostics.js";
import type { Expr, Span, Stmt } from "../ir.js";
import { LIMITS } from "../limits.js";
import { range } from "../range.js";
import type { Frame } from "./frame.js";
import { BOOL, NUMBER } from "./types.js";
import {
  asCondition,
  asScalar,
  boolean,
  integer,
  isScalar,
  readScalar,
  REFUSED,
  VOID,
  type Value,
} from "./values.js";

/** How a result is used: as it is, only for its truth, or not at all. */
export type Use = "value" | "condition" | "effect";

type Arms = readonly [() => Value, () => Value];

/** `test ? arms[0] : arms[1]`. `isStable` says that no later code can change the test. */
export function choose(frame: Frame, test: Expr, arms: Arms, use: Use, span: Span, isStable = false): Value {
  if (test.kind === "const") return arms[test.value ? 0 : 1]();
  const values: Value[] = [];
  const [then, otherwise] = arms.map((arm): Stmt[] => frame.branch(() => values.push(arm())));
  if (use === "effect" || values[0].kind === "void") {
    frame.emit({ kind: "if", test, then, otherwise, span });
    return VOID;
  }
  const [a, b] = use === "condition" ? values.map((value) => boolean(asCondition(value, span))) : values;
  const hasEffects = then.length + otherwise.length > 0;
  if (a.kind === "refused" || b.kind === "refused") return REFUSED;
  if (!isScalar(a)) {
    if (hasEffects || isScalar(b)) {
      throw new Refusal(
        span,
        diagnostics.unsupported("This choice between arrays or objects", "Use if statements."),
      );
    }
    return { kind: "choice", test: isStable ? test : frame.pin(boolean(test), "chosen").expr, arms: [a, b] };
  }
  const results = [a.expr, asScalar(b, a.kind, span)];
  if (!hasEffects) return { kind: a.kind, expr: operation("select", [test, ...results], span) };

  const scalar = frame.local("t", a.kind === "boolean" ? BOOL : NUMBER, span);
  [then, otherwise].forEach((block, i) => block.push({ kind: "assign", scalar, value: results[i], span }));
  frame.emit({ kind: "let", scalar, span });
  frame.emit({ kind: "if", test, then, otherwise, span });
  return readScalar(scalar, span);
}

/** Applies `work` to each alternative of `value`, or to `value` itself if it is no choice. */
export function forEachAlternative(
  frame: Frame,
  value: Value,
  span: Span,
  work: (alternative: Value) => Value,
): Value {
  if (value.kind !== "choice") return work(value);
  const arm = (i: number) => () => forEachAlternative(frame, value.arms[i], span, work);
  return choose(frame, value.test, [arm(0), arm(1)], "value", span, true);
}

/** Code is written out for each element of a compile-time list, so the list must be short. */
export function checkListLength(length: number, span: Span): void {
  if (length <= LIMITS.objects) return;
  throw new Refusal(
    span,
    diagnostics.pastLimit("The length of this list", LIMITS.objects, "Keep the data in one typed array."),
  );
}

/** Element `index` of a compile-time list, by bisection. No later code may change `index`. */
export function chooseElement(
  frame: Frame,
  length: number,
  index: Expr,
  span: Span,
  element: (i: number) => Value,
): Value {
  checkListLength(length, span);
  frame.emit({ kind: "expect", value: index, bounds: range(0, length - 1), what: "This index", span });
  const among = (from: number, to: number): Value => {
    if (to - from <= 1) return element(from);
    const middle = (from + to) >> 1;
    const test = operation("lt", [index, constant(middle, span)], span);
    return choose(frame, test, [() => among(from, middle), () => among(middle, to)], "value", span, true);
  };
  return among(0, length);
}

/** `index` in a form that no later code can change. */
export function stableIndex(frame: Frame, index: Expr): Expr {
  return frame.pin(integer(index), "index").expr;
}
