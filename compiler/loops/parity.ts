/** Proves an index even, so that a pair of 16-bit elements lies in one aligned word. */
import type { Expr, Func, Stmt } from "../ir.js";
import { allStatements, sourceOf } from "../walk.js";
import { affineOf } from "./affine.js";

/** Whether the local that a statement declares is even. */
const verdicts = new WeakMap<Stmt, boolean>();

/** `isKnown` names the terms that the caller knows to be even. */
export function isEven(expr: Expr, func: Func, isKnown: (term: Expr) => boolean = () => false): boolean {
  const { constant, terms } = affineOf(expr);
  const isEvenLocal = (term: Expr): boolean => {
    const writes = allStatements(func.body).filter(
      (stmt) => "scalar" in stmt && stmt.scalar === sourceOf(term),
    );
    const [only] = writes;
    if (writes.length !== 1 || only.kind !== "let" || !only.value) return false;
    if (!verdicts.has(only)) verdicts.set(only, isEven(only.value, func));
    return verdicts.get(only)!;
  };
  return (
    constant % 2 === 0 &&
    [...terms.values()].every(
      ({ expr: term, times }) => times % 2 === 0 || isKnown(term) || isEvenLocal(term),
    )
  );
}
