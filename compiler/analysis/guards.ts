/** Splits a state on a condition, and narrows each side by what the condition says. */
import type { Expr, ExprOf } from "../ir.js";
import { isComparison, OPPOSITE, type Comparison } from "../ops.js";
import { exactly, isEmpty, isExact, meet, negated, plus, range, type Range } from "../range.js";
import { scalarParams } from "../walk.js";
import type { Analysis } from "./analysis.js";
import { bindArguments } from "./calls.js";
import { evaluate, truthOf } from "./evaluate.js";
import { combined, loosened, type Linear } from "./linear.js";
import { ANYTHING } from "./outward.js";
import { boundOf, formsOf, propagate, solve, sumOfTerms } from "./relations.js";
import { joinStates, type State } from "./state.js";

export type Sides = [whenTrue: State | undefined, whenFalse: State | undefined];

const NONZERO = range(-Infinity, Infinity, true);

/** What each comparison says of a − b. */
const DIFFERENCE: Record<Comparison, Range> = {
  lt: range(-Infinity, -1),
  le: range(-Infinity, 0),
  gt: range(1, Infinity),
  ge: range(0, Infinity),
  eq: exactly(0),
  ne: NONZERO,
};

/** Records that an expression, just evaluated, lies in `bounds`. False if it cannot. */
export function restrict(analysis: Analysis, state: State, expr: Expr, bounds: Range): boolean {
  const before = analysis.latest.get(expr)!;
  const after = meet(before, bounds);
  if (isEmpty(after)) return false;
  if (after === before || expr.kind === "unknown") return true;
  if (expr.kind === "read") return state.narrow(expr.scalar, after) && propagate(state, expr.scalar);
  state.known.set(analysis.atoms.ofExpression(expr), after);
  if (expr.kind !== "op" || expr.op !== "abs") return true;
  return restrict(analysis, state, expr.args[0], range(-after.hi, after.hi, after.lo > 0));
}

/** What is left of `own` once it differs from `other`. */
function apartFrom(own: Range, other: Range): Range {
  if (!isExact(other)) return ANYTHING;
  return range(own.lo + Number(own.lo === other.lo), own.hi - Number(own.hi === other.lo), other.lo === 0);
}

/** Bounds beyond 2⁵³ may have rounded inward, so they say nothing. */
const trusted = ({ lo, hi }: Range): Range =>
  range(Number.isSafeInteger(lo) ? lo : -Infinity, Number.isSafeInteger(hi) ? hi : Infinity);

function assume(
  analysis: Analysis,
  before: State,
  op: Comparison,
  [a, b]: readonly Expr[],
  gaps: readonly Linear[],
  gap: Range,
): State | undefined {
  const difference = meet(gap, DIFFERENCE[op]);
  if (isEmpty(difference)) return undefined;
  analysis.spend(before.cells.size >> 2);
  const state = before.clone();
  const left = analysis.latest.get(a)!;
  const right = analysis.latest.get(b)!;
  const leftBounds =
    op === "ne" ? apartFrom(left, right) : op === "eq" ? right : trusted(plus(right, DIFFERENCE[op]));
  const rightBounds =
    op === "ne" ? apartFrom(right, left) : op === "eq" ? left : trusted(plus(left, negated(DIFFERENCE[op])));
  if (!restrict(analysis, state, a, leftBounds) || !restrict(analysis, state, b, rightBounds))
    return undefined;

  if (op === "ne" && !isExact(left) && !isExact(right)) {
    for (const args of [
      [a, b],
      [b, a],
    ])
      state.known.set(analysis.atoms.ofStructure({ kind: "op", op: "sub", args, span: a.span }), NONZERO);
  }
  // An inequation is a bound only when the two sides were already ordered.
  const stated =
    op !== "ne"
      ? DIFFERENCE[op]
      : difference.lo > 0
        ? DIFFERENCE.gt
        : difference.hi < 0
          ? DIFFERENCE.lt
          : undefined;
  for (const form of stated ? gaps : []) {
    const zero = loosened(form, negated(stated!));
    if (!solve(state, zero)) return undefined;
    state.addFact(zero);
  }
  return state;
}

/** The values at which a comparison turns are likely bounds for its variables, and for those related to them. */
function hintBounds(analysis: Analysis, state: State, expr: ExprOf<"op">, gap: Linear): void {
  for (const term of gap.terms) {
    const { scalar } = term.atom;
    if (!scalar || Math.abs(term.k) !== 1) continue;
    const others = sumOfTerms(state, gap, term);
    const low = Math.round(-term.k * others.lo);
    const high = Math.round(-term.k * others.hi);
    const bounds = [low - 1, low, low + 1, high - 1, high, high + 1];
    const isFixed = expr.args.some(({ kind }) => kind === "const") && gap.terms.length === 1;
    analysis.hint(scalar, expr, bounds, isFixed);
    for (const { terms, rest } of state.facts) {
      if (terms.length !== 2 || !isExact(rest) || !terms.some((t) => t.atom === term.atom)) continue;
      const related = terms.find((t) => t.atom !== term.atom)!.atom.scalar;
      if (related) analysis.hint(related, expr, bounds, isFixed);
    }
  }
}

function splitComparison(analysis: Analysis, state: State, expr: ExprOf<"op">, op: Comparison): Sides {
  const [a, b] = expr.args;
  const left = evaluate(analysis, state, a);
  const right = evaluate(analysis, state, b);
  const lefts = formsOf(analysis, a);
  const rights = formsOf(analysis, b);
  const gaps: Linear[] = [];
  for (const leftForm of lefts) {
    for (const rightForm of rights) {
      const form = combined(leftForm, rightForm, -1);
      if (form) gaps.push(form);
    }
  }
  if (gaps.length > 0) hintBounds(analysis, state, expr, gaps[0]);
  const plain = trusted(plus(left, negated(right)));
  const gap = gaps.reduce(
    (best, form) => meet(best, boundOf(state, form, form.terms.length > 1 ? 1 : 0)),
    plain,
  );
  return [
    assume(analysis, state, op, expr.args, gaps, gap),
    assume(analysis, state, OPPOSITE[op], expr.args, gaps, gap),
  ];
}

/** A call of a predicate such as `isFull()` narrows as its one expression would. */
function splitPredicate(analysis: Analysis, state: State, expr: ExprOf<"call">, test: Expr): Sides {
  evaluate(analysis, state, expr);
  const sides = analysis.quietly(() =>
    split(analysis, bindArguments(analysis, state.clone(), expr, true), test),
  );
  for (const side of sides) for (const param of scalarParams(expr.callee)) side?.remove(param);
  return sides;
}

function sidesOf(analysis: Analysis, state: State, expr: Expr): Sides {
  if (expr.kind === "op" && isComparison(expr.op)) return splitComparison(analysis, state, expr, expr.op);
  if (expr.kind === "op" && expr.op === "not") return split(analysis, state, expr.args[0]).reverse() as Sides;
  if (expr.kind === "op" && (expr.op === "both" || expr.op === "either")) {
    const goesOn = expr.op === "both" ? 0 : 1;
    const first = split(analysis, state, expr.args[0]);
    const sides: Sides = first[goesOn]
      ? split(analysis, first[goesOn], expr.args[1])
      : [undefined, undefined];
    sides[1 - goesOn] = joinStates(first[1 - goesOn], sides[1 - goesOn]);
    return sides;
  }
  const body = expr.kind === "call" ? expr.callee.body.filter((stmt) => stmt.kind !== "comment") : [];
  if (
    expr.kind === "call" &&
    body.length === 1 &&
    body[0].kind === "return" &&
    body[0].value?.kind === "op"
  ) {
    return splitPredicate(analysis, state, expr, body[0].value);
  }
  const condition = expr.kind === "read" ? analysis.conditions.get(expr.scalar) : undefined;
  const isCurrent = condition && state.known.has(condition.holds);
  const sides = isCurrent
    ? analysis.quietly(() => split(analysis, state, condition.test))
    : [state.clone(), state.clone()];
  evaluate(analysis, state, expr);
  return sides.map((side, i) =>
    side && restrict(analysis, side, expr, exactly(1 - i)) ? side : undefined,
  ) as Sides;
}

/** Two new states: one where `expr` holds and one where it does not. */
export function split(analysis: Analysis, state: State, expr: Expr): Sides {
  const sides = sidesOf(analysis, state, expr);
  analysis.latest.set(expr, truthOf(sides));
  analysis.record(expr, truthOf(sides));
  return sides;
}
