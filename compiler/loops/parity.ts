/** Proves an index even, so that a pair of 16-bit elements lies in one aligned word. */
import type { Expr, Func } from "../ir.js";
import { allStatements, sourceOf } from "../walk.js";
import { affineOf } from "./affine.js";

/** `isKnown` names the terms that the caller knows to be even. */
export function isEven(expr: Expr, func: Func, isKnown: (term: Expr) => boolean = () => false): boolean {
  const { constant, terms } = affineOf(expr);
  const isEvenLocal = (term: Expr): boolean => {
    const writes = allStatements(func.body).filter(
      (stmt) => "scalar" in stmt && stmt.scalar === sourceOf(term),
    );
    const [only] = writes;
    return writes.length === 1 && only.kind === "let" && !!only.value && isEven(only.value, func);
  };
  return (
    constant % 2 === 0 &&
    [...terms.values()].every(
      ({ expr: term, times }) => times % 2 === 0 || isKnown(term) || isEvenLocal(term),
    )
  );
}
