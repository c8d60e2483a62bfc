/** Takes a counted loop's body apart so that a target can print several passes at once. */
import { footprintOf, footprintOfExpression, isDisturbed } from "../footprint.js";
import type { Cell, Expr, ExprOf, Loop, Scalar, Stmt } from "../ir.js";
import { exactly } from "../range.js";
import {
  allExpressions,
  expressionsOf,
  mapOperands,
  operandsOf,
  sizeOf,
  sourceOf,
  subexpressions,
} from "../walk.js";
import { asCounted, type CountedLoop } from "./counted.js";
import { withCallsInlined } from "./inline.js";
import type { Access } from "./pass.js";

const MOST_INLINED = 96;

export interface Addend {
  readonly expr: Expr;
  readonly sign: 1 | -1;
}

/** `total = total + addends`, perhaps wrapped to 32 bits. Nothing else in the loop touches `total`. */
export interface Reduction {
  readonly total: Scalar;
  readonly addends: readonly Addend[];
  readonly wraps: boolean;
}

export interface StraightLoop extends CountedLoop {
  /** Their addends read nothing that the loop writes, so they may be summed in any order. */
  readonly reductions: readonly Reduction[];
  /** The other statements, in order. */
  readonly rest: readonly Stmt[];
  /** All that the body writes. */
  readonly writes: ReadonlySet<Cell>;
}

/** The terms of a chain of additions and subtractions. */
export function addendsOf(expr: Expr, sign: 1 | -1 = 1): Addend[] {
  if (expr.kind !== "op") return [{ expr, sign }];
  const opposite = sign === 1 ? -1 : 1;
  if (expr.op === "neg") return addendsOf(expr.args[0], opposite);
  if (expr.op !== "add" && expr.op !== "sub") return [{ expr, sign }];
  return [...addendsOf(expr.args[0], sign), ...addendsOf(expr.args[1], expr.op === "add" ? sign : opposite)];
}

/** The operand of a wrap to 32 bits. */
export function unwrapped32(expr: Expr): Expr | undefined {
  return expr.kind === "op" && expr.op === "wrap" && expr.args[1].range!.lo === 32 ? expr.args[0] : undefined;
}

function substitute(expr: Expr, replace: (read: Expr, scalar: Scalar) => Expr | undefined): Expr {
  if (expr.kind === "read") return replace(expr, expr.scalar) ?? expr;
  return mapOperands(expr, (operand) => substitute(operand, replace));
}

/** A copy of a `let`, an assignment or a store with its expressions changed. */
export function mapStatement(stmt: Stmt, change: (expr: Expr) => Expr): Stmt {
  if (stmt.kind === "store") return { ...stmt, index: change(stmt.index), value: change(stmt.value) };
  return (stmt.kind === "let" || stmt.kind === "assign") && stmt.value
    ? { ...stmt, value: change(stmt.value) }
    : stmt;
}

/** `expr` as it is `passes` passes later. The ranges still hold, provided that the loop does get that far. */
export function advanced(expr: Expr, { counter, step }: CountedLoop, passes: number): Expr {
  return substitute(expr, (read, scalar) => {
    if (scalar !== counter || passes === 0) return undefined;
    const value = Math.abs(passes * step);
    const offset: Expr = { kind: "const", value, range: exactly(value), span: read.span };
    return {
      kind: "op",
      op: step > 0 ? "add" : "sub",
      args: [read, offset],
      range: read.range,
      span: read.span,
    };
  });
}

/** Replaces each local that names a value which the loop leaves alone by that value. */
function withNamesInlined(body: readonly Stmt[], writes: ReadonlySet<Cell>, keepsLoads: boolean): Stmt[] {
  const values = new Map<Scalar, Expr>();
  const assigned = new Set(body.map((stmt) => (stmt.kind === "assign" ? stmt.scalar : undefined)));
  return body.flatMap((original) => {
    const stmt = mapStatement(original, (expr) => substitute(expr, (_, scalar) => values.get(scalar)));
    if (stmt.kind !== "let" || !stmt.value) return [stmt];
    values.delete(stmt.scalar);
    const loads = keepsLoads && subexpressions(stmt.value).some(({ kind }) => kind === "load");
    // Locals that each use the last one twice would double in size at every link.
    const isLarge = sizeOf(stmt.value) > MOST_INLINED;
    if (loads || isLarge || assigned.has(stmt.scalar) || isDisturbed(stmt.value, writes)) return [stmt];
    values.set(stmt.scalar, stmt.value);
    return [];
  });
}

function asReduction(stmt: Stmt, body: readonly Stmt[], writes: ReadonlySet<Cell>): Reduction | undefined {
  if (stmt.kind !== "assign") return undefined;
  const total = stmt.scalar;
  const inner = unwrapped32(stmt.value);
  const all = addendsOf(inner ?? stmt.value);
  const addends = all.filter(({ expr, sign }) => sourceOf(expr) !== total || sign < 0);
  const others = footprintOf(body.filter((other) => other !== stmt));
  if (addends.length !== all.length - 1 || others.reads.has(total) || others.writes.has(total))
    return undefined;
  return addends.some(({ expr }) => isDisturbed(expr, writes))
    ? undefined
    : { total, addends, wraps: !!inner };
}

/**
 * Matches a counted loop whose body has no branch, no inner loop and no call that stays. With `keepsLoads`, a local that holds
 * an element stays a local, so that the element is not loaded again after a store.
 */
export function asStraight(loop: Loop, keepsLoads = false): StraightLoop | undefined {
  const counted = asCounted(loop);
  const statements = withCallsInlined(loop.body);
  if (!counted || !statements.every(({ kind }) => kind === "let" || kind === "assign" || kind === "store"))
    return undefined;
  if (allExpressions(statements).some((expr) => expr.kind === "call")) return undefined;
  const { writes } = footprintOf(statements);
  const body = withNamesInlined(statements, writes, keepsLoads);
  const found = body.map((stmt) => asReduction(stmt, body, writes));
  return {
    ...counted,
    writes,
    reductions: found.filter((r) => r !== undefined),
    rest: body.filter((_, i) => !found[i]),
  };
}

/** Whether `expr` has the same value on every pass, and can be computed before the loop. */
export function isInvariant(expr: Expr, { counter, writes }: StraightLoop): boolean {
  return !footprintOfExpression(expr).reads.has(counter) && !isDisturbed(expr, writes);
}

/** The loads that evaluating an expression always does. */
export function sureLoads(expr: Expr): ExprOf<"load">[] {
  const isLazy = expr.kind === "op" && (expr.op === "select" || expr.op === "both" || expr.op === "either");
  const inner = operandsOf(expr)
    .slice(0, isLazy ? 1 : undefined)
    .flatMap(sureLoads);
  return expr.kind === "load" ? [expr, ...inner] : inner;
}

/** The elements that every pass touches. */
export function sureAccesses({ rest, reductions }: StraightLoop): Access[] {
  const values = [
    ...rest.flatMap(expressionsOf),
    ...reductions.flatMap(({ addends }) => addends.map(({ expr }) => expr)),
  ];
  return [...values.flatMap(sureLoads), ...rest.filter((stmt) => stmt.kind === "store")];
}

/** The addends of passes `from` to `to` − 1. `at` gives an expression as it is in a pass. */
export function across(
  addends: readonly Addend[],
  from: number,
  to: number,
  at: (expr: Expr, pass: number) => Expr,
): Addend[] {
  const passes = Array.from({ length: to - from }, (_, i) => from + i);
  return passes.flatMap((pass) => addends.map(({ expr, sign }) => ({ expr: at(expr, pass), sign })));
}
