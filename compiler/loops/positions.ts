/**
 * Takes a loop's arithmetic on positions out of its body. A position is a variable that depends only on the counter,
 * on other positions and on what the loop leaves alone. Each read of one is replaced by its value, in terms of how
 * things stood when the pass began.
 */
import { footprintOf, isDisturbed } from "../footprint.js";
import type { Cell, Expr, Scalar, Stmt } from "../ir.js";
import { allStatements, mapOperands, operandsOf, scalarParams, sizeOf, subexpressions } from "../walk.js";
import { held, integer, ranged } from "./ranged.js";
import { mapStatement } from "./unroll.js";
import { unsuited } from "./unsuited.js";

export interface Positions {
  /** The statements that do anything else. */
  readonly rest: readonly Stmt[];
  /** The next value of each position that outlives the pass. */
  readonly next: ReadonlyMap<Scalar, Expr>;
}

const MOST_NODES = 200;

const bounded = (expr: Expr): Expr => (sizeOf(expr) > MOST_NODES ? unsuited("too large") : expr);

/** `value` in the place of `old`, which is equal to it there, and so lends it its range. */
export const inPlaceOf = (old: Expr, value: Expr): Expr =>
  value.kind === "const" ? value : { ...value, range: old.range };

export function withValues(expr: Expr, values: ReadonlyMap<Scalar, Expr>): Expr {
  const value = expr.kind === "read" && values.get(expr.scalar);
  return bounded(
    value ? inPlaceOf(expr, value) : mapOperands(expr, (operand) => withValues(operand, values)),
  );
}

/** Looks through functions that are one `return`, and gives up on any other. */
export function withoutCalls(expr: Expr): Expr {
  const copy = mapOperands(expr, withoutCalls);
  if (copy.kind !== "call") return copy;
  const [only, ...others] = copy.callee.body.filter(({ kind }) => kind !== "comment");
  if (only?.kind !== "return" || !only.value || others.length > 0) return unsuited("a call");
  const given = new Map(scalarParams(copy.callee).map((param, i) => [param, copy.args[i]]));
  return inPlaceOf(copy, withValues(withoutCalls(only.value), given));
}

/** The variables of `body` that are positions, if none of `excluded` is. */
function positionsIn(body: readonly Stmt[], counter: Scalar, excluded: ReadonlySet<Scalar>): Set<Scalar> {
  const writes = new Set<Cell>([...footprintOf(body).writes, counter]);
  const assigned = (block: readonly Stmt[]): Scalar[] =>
    allStatements(block).flatMap((stmt) => ("scalar" in stmt ? stmt.scalar : []));
  const found = new Set(assigned(body).filter((scalar) => !excluded.has(scalar)));
  const isPosition = (expr: Expr): boolean =>
    !isDisturbed(expr, writes) ||
    (expr.kind === "read" && (expr.scalar === counter || found.has(expr.scalar))) ||
    (expr.kind === "op" && operandsOf(expr).every(isPosition));
  for (let size = Infinity; found.size < size;) {
    size = found.size;
    for (const stmt of allStatements(body)) {
      const source = stmt.kind === "if" ? stmt.test : "scalar" in stmt ? stmt.value : undefined;
      if (source && !isPosition(source)) for (const scalar of assigned([stmt])) found.delete(scalar);
    }
  }
  return found;
}

/** `body` may hold only `let`, assignments, stores and `if`, with no calls. */
export function separated(body: readonly Stmt[], counter: Scalar, excluded: ReadonlySet<Scalar>): Positions {
  const positions = positionsIn(body, counter, excluded);
  const locals = new Set(allStatements(body).flatMap((stmt) => (stmt.kind === "let" ? stmt.scalar : [])));
  const run = (block: readonly Stmt[], values: Map<Scalar, Expr>): Stmt[] =>
    block.flatMap((stmt): Stmt[] => {
      if ("scalar" in stmt && positions.has(stmt.scalar)) {
        values.set(stmt.scalar, stmt.value ? withValues(stmt.value, values) : integer(0, stmt.span));
        return [];
      }
      if (stmt.kind !== "if") return [mapStatement(stmt, (expr) => withValues(expr, values))];
      const test = withValues(stmt.test, values);
      const [yes, no] = [new Map(values), new Map(values)];
      const [then, otherwise] = [run(stmt.then, yes), run(stmt.otherwise, no)];
      for (const scalar of positions) {
        const [a, b] = [yes.get(scalar), no.get(scalar)];
        if (a === b || (locals.has(scalar) && !values.has(scalar))) continue;
        values.set(scalar, bounded(ranged("select", test, a ?? held(scalar), b ?? held(scalar))));
      }
      return then.length + otherwise.length > 0 ? [{ ...stmt, test, then, otherwise }] : [];
    });
  const values = new Map<Scalar, Expr>();
  const rest = run(body, values);
  return { rest, next: new Map([...values].filter(([scalar]) => !locals.has(scalar))) };
}

/** The first read of `scalar` in `expr`. */
export const firstRead = (expr: Expr, scalar: Scalar): Expr | undefined =>
  subexpressions(expr).find((part) => part.kind === "read" && part.scalar === scalar);
