/** How a counted loop walks its arrays: each index as stride · counter + a base that the loop leaves alone + a constant. */
import {
  footprintOf,
  footprintOfExpression,
  footprintOfFunction,
  isDisturbed,
} from "../../compiler/footprint.js";
import type { Expr, Loop, Scalar, Stmt, Storage } from "../../compiler/ir.js";
import { affineOf } from "../../compiler/loops/affine.js";
import type { CountedLoop } from "../../compiler/loops/counted.js";
import { allExpressions, allStatements, isStorage, sourceOf } from "../../compiler/walk.js";
import { replaced } from "./build.js";

export interface Walk {
  readonly stride: number;
  /** Equal for equal bases, and empty if there is none. */
  readonly base: string;
  readonly constant: number;
}

export interface Access {
  readonly array: Storage;
  readonly writes: boolean;
  /** The load or the store. Absent if a callee makes it. */
  readonly site?: Expr | Stmt;
  /** Absent if the index has any other form. */
  readonly walk?: Walk;
}

/** The locals that `block` declares and never assigns, with their values. */
export function constantsOf(block: readonly Stmt[]): Map<Scalar, Expr> {
  const statements = allStatements(block);
  const values = new Map<Scalar, Expr>();
  for (const stmt of statements) if (stmt.kind === "let" && stmt.value) values.set(stmt.scalar, stmt.value);
  for (const stmt of statements) if (stmt.kind === "assign") values.delete(stmt.scalar);
  return values;
}

/**
 * Replaces each of a block's constant locals by its value. The result stands for the
 * original only if nothing that it reads changes in between, which the caller must check.
 */
export function expander(block: readonly Stmt[]): (expr: Expr) => Expr {
  const values = constantsOf(block);
  // A chain of locals that each use the last twice would double in size at every link.
  const expand = (expr: Expr, depth: number): Expr =>
    replaced(expr, (part) =>
      depth > 0 && part.kind === "read" && values.has(part.scalar)
        ? expand(values.get(part.scalar)!, depth - 1)
        : undefined,
    );
  return (expr) => expand(expr, 4);
}

export function accessesOf({ body }: Loop, { counter }: CountedLoop): Access[] {
  const { writes } = footprintOf(body);
  const expand = expander(body);
  const walkOf = (index: Expr): Walk | undefined => {
    const expanded = expand(index);
    // Checked before terms can cancel: a variable that changes may have had two values.
    if (isDisturbed(expanded, writes)) return undefined;
    const { constant, terms } = affineOf(expanded);
    const others = [...terms].filter(([, { expr }]) => sourceOf(expr) !== counter);
    if (others.some(([, { expr }]) => footprintOfExpression(expr).reads.has(counter))) return undefined;
    const stride = [...terms.values()].find(({ expr }) => sourceOf(expr) === counter)?.times ?? 0;
    return {
      stride,
      constant,
      base: others
        .map(([key, { times }]) => `${times}*${key}`)
        .sort()
        .join(),
    };
  };
  const loads = allExpressions(body).flatMap((expr): Access[] => {
    if (expr.kind === "load")
      return [{ array: expr.array, writes: false, site: expr, walk: walkOf(expr.index) }];
    if (expr.kind !== "call") return [];
    const callee = footprintOfFunction(expr.callee);
    return [...callee.reads, ...callee.writes]
      .filter(isStorage)
      .map((array) => ({ array, writes: callee.writes.has(array) }));
  });
  const stores = allStatements(body).flatMap((stmt): Access[] =>
    stmt.kind === "store" ? [{ array: stmt.array, writes: true, site: stmt, walk: walkOf(stmt.index) }] : [],
  );
  return [...loads, ...stores];
}

/** Whether no element that one pass writes is touched by another pass. All accesses are to one array. */
export function areIndependent(accesses: readonly Access[], step: number): boolean {
  const apart = ({ walk: a }: Access, { walk: b }: Access): boolean =>
    !!a &&
    !!b &&
    a.stride !== 0 &&
    a.stride === b.stride &&
    a.base === b.base &&
    (a.constant === b.constant || (a.constant - b.constant) % (a.stride * step) !== 0);
  return accesses.every((store) => !store.writes || accesses.every((other) => apart(store, other)));
}
