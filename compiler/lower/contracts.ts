/**
 * `expectLength` and `expectRange`. A contract on an argument, which every call of the entry point
 * reaches, is a precondition. Any other becomes an `expect` statement, which the analysis must prove.
 */
import { operation } from "../build.js";
import { diagnostics, Refusal } from "../diagnostics.js";
import type { Cell, Entry, Expr, Scalar, Span, Storage } from "../ir.js";
import { LIMITS } from "../limits.js";
import { affineOf, type Affine } from "../loops/affine.js";
import { exactly, fits, isEmpty, meet, range, SAFE, type Range } from "../range.js";
import type { Frame } from "./frame.js";
import { arrayLength, asView } from "./views.js";
import { asInteger, VOID, type Value } from "./values.js";

const forms = new WeakMap<Expr, Affine>();

/** `expr` as a sum, in which constant locals are replaced by their values. Each local is taken apart once. */
function inTermsOfArguments(frame: Frame, expr: Expr): Affine {
  if (!forms.has(expr)) {
    const valueOf = (term: Expr): Affine | undefined => {
      const value = term.kind === "read" ? frame.lowering.origins.get(term.scalar)?.value : undefined;
      return value && inTermsOfArguments(frame, value);
    };
    forms.set(expr, affineOf(expr, valueOf));
  }
  return forms.get(expr)!;
}

/** The parameter or length that `expr` reads, if it still holds what the caller passed. */
export function untouchedArgument(frame: Frame, expr: Expr): Scalar | undefined {
  if (expr.kind !== "read" || frame.assigned.has(expr.scalar)) return undefined;
  const { scalar } = expr;
  const value = frame.lowering.origins.get(scalar)?.value;
  if (value) return untouchedArgument(frame, value);
  return scalar.kind === "parameter" || scalar.kind === "length" ? scalar : undefined;
}

export function addPrecondition(frame: Frame, cell: Cell, bounds: Range, span: Span): void {
  const { accepts } = frame.made;
  const narrowed = meet(accepts.get(cell) ?? cell.type.bounds, bounds);
  if (isEmpty(narrowed))
    throw new Refusal(span, diagnostics.contract(accepts.get(cell) ?? cell.type.bounds, cell.name, bounds));
  accepts.set(cell, narrowed);
}

const isFactor = (tied: Entry["tied"], length: Scalar): boolean =>
  [...tied.values()].some(({ of, by }) => of === length || by === length);

/** Ties `length` to the product of two arguments, as a matrix's is to its rows and columns. */
function tieToProduct(
  frame: Frame,
  length: Scalar,
  factors: readonly Expr[],
  times: number,
  plus: number,
): boolean {
  const { tied, callStack } = frame.lowering;
  const [of, by] = factors.map((factor) => untouchedArgument(frame, factor));
  if (!of || !by || callStack.length > 1 || isFactor(tied, length)) return false;
  if ([length, of, by].some((each) => tied.has(each)) || of === length || by === length) return false;
  tied.set(length, { of, by, times, plus });
  return true;
}

/** Ties `length` to another argument, if `expr` is a positive multiple of one plus a constant. */
function tie(frame: Frame, length: Scalar, expr: Expr): boolean {
  const { tied, callStack } = frame.lowering;
  const { constant, terms } = inTermsOfArguments(frame, expr);
  const [term] = terms.values();
  if (terms.size !== 1 || term.times < 0) return false;
  if (term.expr.kind === "op" && term.expr.op === "mul")
    return tieToProduct(frame, length, term.expr.args, term.times, constant);
  const of = untouchedArgument(frame, term.expr);
  if (!of || (of.kind === "parameter" && callStack.length > 1)) return false;
  const root = tied.get(of) ?? { of, times: 1, plus: 0 };
  if (root.of === length || tied.has(length) || isFactor(tied, length) || root.by === length) return false;
  tied.set(length, { ...root, times: term.times * root.times, plus: term.times * root.plus + constant });
  return true;
}

export function lowerExpectLength(frame: Frame, [subject, count]: readonly Value[], span: Span): Value {
  if (subject.kind === "refused") return VOID;
  const view = subject.kind === "array" ? undefined : asView(frame, subject, span);
  const { storage: array } = view ?? (subject as { storage: Storage });
  const wanted = asInteger(count, span);
  const { length } = array;
  if (!view && typeof length !== "number" && frame.certain && frame.certainlyCalled) {
    if (wanted.kind !== "const") {
      frame.lowering.undecided.delete(array);
      if (tie(frame, length, wanted)) return VOID;
    } else if (wanted.value > LIMITS.arrayLength) {
      throw new Refusal(
        span,
        diagnostics.pastLimit(`The length ${wanted.value}`, LIMITS.arrayLength, "Use a smaller size."),
      );
    } else if (wanted.value >= 0 && frame.lowering.undecided.delete(array)) array.length = wanted.value;
    else addPrecondition(frame, length, exactly(wanted.value), span);
  }
  const actual = view?.length ?? arrayLength(frame, array, span);
  const what = `The length of ${view ? "this part of " : ""}${array.name}`;
  if (wanted.kind === "const")
    frame.emit({ kind: "expect", value: actual, bounds: exactly(wanted.value), what, span });
  else {
    const value = operation("sub", [actual, wanted], span);
    frame.emit({ kind: "expect", value, bounds: exactly(0), what: `${what} minus the expected one`, span });
  }
  return VOID;
}

/** Makes `small <= large` a precondition, if it compares an argument with a constant or with a multiple of another. */
export function presumeAtMost(frame: Frame, small: Expr, large: Expr, span: Span): void {
  const gap = inTermsOfArguments(frame, operation("sub", [large, small], span));
  const terms = [...gap.terms.values()].map(({ expr, times }) => ({
    of: untouchedArgument(frame, expr),
    times,
  }));
  const [first, second] = terms.sort((a, b) => a.times - b.times);
  if (!first?.of || terms.length > 2) return;
  if (!second) {
    const edge = -gap.constant / first.times;
    const bounds = first.times > 0 ? range(Math.ceil(edge), Infinity) : range(-Infinity, Math.floor(edge));
    if (!fits(first.of.type.bounds, bounds)) addPrecondition(frame, first.of, bounds, span);
  } else if (first.times === -1 && second.of && second.times > 0)
    frame.made.ceilings.push({ capped: first.of, of: second.of, times: second.times, plus: gap.constant });
}

/** A bound that varies. Each side is a precondition if it can be, and is proved either way. */
function expectBetween(frame: Frame, [value, low, high]: readonly Expr[], span: Span): Value {
  if (frame.certain && untouchedArgument(frame, value)) {
    presumeAtMost(frame, low, value, span);
    presumeAtMost(frame, value, high, span);
  }
  const bounds = range(0, SAFE.hi);
  frame.emit({
    kind: "expect",
    value: operation("sub", [value, low], span),
    bounds,
    what: "This value minus its lower bound",
    span,
  });
  frame.emit({
    kind: "expect",
    value: operation("sub", [high, value], span),
    bounds,
    what: "The upper bound minus this value",
    span,
  });
  return VOID;
}

export function lowerExpectRange(frame: Frame, args: readonly Value[], span: Span): Value {
  const [subject, low, high] = args;
  const varying = [low, high].map((bound) => asInteger(bound, span)).filter(({ kind }) => kind !== "const");
  for (const bound of varying) frame.wishConstant(bound);
  if (varying.length > 0 && subject.kind !== "array")
    return expectBetween(
      frame,
      args.map((arg) => asInteger(arg, span)),
      span,
    );
  const [lo, hi] = [low, high].map((bound) =>
    frame.needConstant(asInteger(bound, span), "A bound of expectRange"),
  );
  const bounds = range(lo, hi);
  if (subject.kind === "array") {
    const array = subject.storage;
    if (array.kind === "argument" && !array.written && frame.certain && frame.certainlyCalled)
      addPrecondition(frame, array, bounds, span);
    else
      throw new Refusal(
        span,
        diagnostics.unsupported(
          "This contract on an array",
          "State it on an argument, at the top of an entry point.",
        ),
      );
    return VOID;
  }
  const value = asInteger(subject, span);
  const argument = frame.certain ? untouchedArgument(frame, value) : undefined;
  if (argument) addPrecondition(frame, argument, bounds, span);
  frame.emit({ kind: "expect", value, bounds, what: "This value", span });
  return VOID;
}
