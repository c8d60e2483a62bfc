/** The range of an expression in a state. Evaluating leaves the state as it was. */
import { operandDemands } from "../demands.js";
import { diagnostics } from "../diagnostics.js";
import type { Expr, ExprOf, Storage } from "../ir.js";
import { isComparison } from "../ops.js";
import {
  BOOLEAN,
  exactly,
  isEmpty,
  isExact,
  joinOptional,
  magnitude,
  meet,
  rangeOfValues,
  SAFE,
  type Range,
} from "../range.js";
import type { Analysis } from "./analysis.js";
import { call } from "./calls.js";
import { split } from "./guards.js";
import { boundOfMean } from "./means.js";
import { demand, DEPTH, demandInBounds, fail } from "./obligations.js";
import { boundOf, formOf } from "./relations.js";
import type { State } from "./state.js";
import { absolute, product, transfer } from "./transfer.js";

/** Past this many elements, a part of a table is given the range of the whole. */
const LONGEST_SCAN = 1024;
const wholeTables = new WeakMap<object, Range>();

export function initialContents({ data }: Storage): Range {
  if (!wholeTables.has(data!)) wholeTables.set(data!, rangeOfValues(data!));
  return wholeTables.get(data!)!;
}

function load(analysis: Analysis, state: State, { array, index }: ExprOf<"load">): Range {
  evaluate(analysis, state, index);
  const { lo, hi } = demandInBounds(analysis, state, array, index);
  if (array.kind === "argument") return analysis.elements.get(array) ?? array.type.bounds;
  if (array.kind === "state") return state.cells.get(array)!.range;
  return hi - lo < LONGEST_SCAN && array.length !== 0
    ? rangeOfValues(array.data!, lo, hi)
    : initialContents(array);
}

function readScalar(analysis: Analysis, state: State, expr: ExprOf<"read">): Range {
  const held = state.cells.get(expr.scalar);
  if (!held && analysis.recording)
    fail(analysis, expr, BOOLEAN, () => diagnostics.unassigned(expr.scalar.name));
  return held?.range ?? BOOLEAN;
}

function select(analysis: Analysis, state: State, [test, ...arms]: readonly Expr[]): Range {
  const results = split(analysis, state, test).map((side, i) =>
    side ? evaluate(analysis, side, arms[i]) : void analysis.latest.delete(arms[i]),
  );
  return joinOptional(results[0], results[1]) ?? BOOLEAN;
}

export const truthOf = ([whenTrue, whenFalse]: readonly (State | undefined)[]): Range =>
  whenTrue && !whenFalse ? exactly(1) : whenFalse && !whenTrue ? exactly(0) : BOOLEAN;

function isSquare({ atoms }: Analysis, [a, b]: readonly Expr[]): boolean {
  return a.kind === b.kind && a.kind !== "const" && atoms.ofExpression(a) === atoms.ofExpression(b);
}

function operate(analysis: Analysis, state: State, expr: ExprOf<"op">): Range {
  const { op, args } = expr;
  if (op === "select") return select(analysis, state, args);
  if (op === "both" || op === "either" || (analysis.recording && isComparison(op)))
    return truthOf(split(analysis, state, expr));
  const demands = operandDemands(op);
  const operands = args.map((arg, i) => {
    const range = evaluate(analysis, state, arg);
    return demands[i] ? demand(analysis, state, arg, demands[i].bounds, demands[i].problem) : range;
  });
  if (op === "mulShift" && analysis.recording && magnitude(product(operands[0], operands[1])) >= 2 ** 63) {
    fail(analysis, expr, product(operands[0], operands[1]), diagnostics.wideProduct);
  }
  const squares = (op === "mul" || op === "mulShift") && operands[0].lo < 0 && isSquare(analysis, args);
  if (squares) operands[0] = operands[1] = absolute(operands[0]);
  const plain = transfer(op, operands);
  if ((op !== "add" && op !== "sub") || isExact(operands[0]) || isExact(operands[1])) return plain;
  analysis.latest.set(expr, plain);
  analysis.spend(state.facts.length);
  // A sum that is passed on or stored may need as long a chain of facts as one that is used as an index at once.
  const linear = meet(plain, boundOf(state, formOf(analysis, expr), analysis.effort.thorough ? DEPTH : 2));
  const related = analysis.effort.thorough ? meet(linear, boundOfMean(analysis, state, expr)) : linear;
  return isEmpty(related) ? plain : related;
}

export function evaluate(analysis: Analysis, state: State, expr: Expr): Range {
  analysis.spend(1);
  let range: Range;
  if (expr.kind === "const") range = exactly(expr.value);
  else if (expr.kind === "unknown") range = BOOLEAN;
  else if (expr.kind === "read") range = readScalar(analysis, state, expr);
  else {
    if (expr.kind === "load") range = load(analysis, state, expr);
    else
      range =
        expr.kind === "op" ? operate(analysis, state, expr) : (call(analysis, state, expr).result ?? BOOLEAN);
    const known = state.known.size > 0 && state.known.get(analysis.atoms.ofExpression(expr));
    if (known && !isEmpty(meet(range, known))) range = meet(range, known);
    if (range.lo < SAFE.lo || range.hi > SAFE.hi) {
      analysis.latest.set(expr, range);
      if (analysis.recording) fail(analysis, expr, range, diagnostics.inexact);
      range = isEmpty(meet(range, SAFE)) ? SAFE : meet(range, SAFE);
    }
  }
  analysis.latest.set(expr, range);
  analysis.record(expr, range);
  return range;
}
