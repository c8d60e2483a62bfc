/**
 * Finds element-wise updates such as `a[i] += x`. Each element changes once, so the array's range takes
 * the update once, however many passes there are. If every element is written, the old range is gone.
 */
import { footprintOf } from "../footprint.js";
import type { Expr, Loop, StmtOf } from "../ir.js";
import type { CountedLoop } from "../loops/counted.js";
import { allExpressions, sourceOf } from "../walk.js";

export interface Elementwise {
  readonly store: StmtOf<"store">;
  readonly coversAll: boolean;
}

export function elementwiseStores(loop: Loop, counted: CountedLoop): Elementwise[] {
  const isCounter = (index: Expr): boolean => index.kind === "read" && index.scalar === counted.counter;
  return loop.body.flatMap((store, position) => {
    if (store.kind !== "store" || !isCounter(store.index)) return [];
    if (store.array.kind === "argument" && loop.body.length > 1) return [];
    const { array } = store;
    const before = loop.body.slice(0, position);
    const after = footprintOf(loop.body.slice(position + 1));
    if (footprintOf(before).writes.has(array) || after.writes.has(array) || after.reads.has(array)) return [];
    const readsAnother = (expr: Expr): boolean =>
      expr.kind === "load"
        ? expr.array === array && !isCounter(expr.index)
        : expr.kind === "call" && footprintOf(expr.callee.body).reads.has(array);
    if (allExpressions([...before, store]).some(readsAnother)) return [];
    // The indices are distinct and proved in bounds, so as many passes as elements reach them all.
    const { first, step, limit, passes } = counted;
    const isWhole =
      first.kind === "const" &&
      first.value === 0 &&
      step === 1 &&
      counted.comparison === "lt" &&
      sourceOf(limit) === array.length;
    return [{ store, coversAll: passes === array.length || isWhole }];
  });
}
