/** Reads an expression as a constant plus integer multiples of terms that it cannot take further apart. */
import type { Expr, ExprOf, Storage } from "../ir.js";
import { fits, signed } from "../range.js";
import { structureOf } from "../walk.js";

export interface Affine {
  readonly constant: number;
  /** By `structureOf` each term. No coefficient is zero. */
  readonly terms: ReadonlyMap<string, { readonly expr: Expr; readonly times: number }>;
}

/** Whether `expr` is a left shift that loses no bit. That of `<<` is known only once there are ranges. */
function isExactShift({ op, args: [{ range }] }: ExprOf<"op">, count: number): boolean {
  return (
    (op === "shl" || op === "shl32") && count >= 0 && count < 31 && !!range && fits(range, signed(32 - count))
  );
}

/** `expand` may give the sum that a term stands for. */
export function affineOf(root: Expr, expand?: (term: Expr) => Affine | undefined): Affine {
  const terms = new Map<string, { expr: Expr; times: number }>();
  let constant = 0;
  const addTerm = (key: string, expr: Expr, times: number): void => {
    const total = times + (terms.get(key)?.times ?? 0);
    if (total === 0) terms.delete(key);
    else terms.set(key, { expr, times: total });
  };
  const add = (expr: Expr, times: number): void => {
    if (expr.kind === "const") return void (constant += times * expr.value);
    if (expr.kind === "op") {
      const [a, b] = expr.args;
      if (expr.op === "neg") return add(a, -times);
      if (expr.op === "mul" && a.kind === "const") return add(b, times * a.value);
      if (expr.op === "mul" && b.kind === "const") return add(a, times * b.value);
      if (b?.kind === "const" && isExactShift(expr, b.value)) return add(a, times * 2 ** b.value);
      if (expr.op === "add" || expr.op === "sub") {
        add(a, times);
        return add(b, expr.op === "add" ? times : -times);
      }
    }
    const inner = expand?.(expr);
    if (!inner) return addTerm(structureOf(expr), expr, times);
    constant += times * inner.constant;
    for (const [key, term] of inner.terms) addTerm(key, term.expr, times * term.times);
  };
  add(root, 1);
  return { constant, terms };
}

/** b − a, if that is a constant. */
export function distance(a: Expr, b: Expr): number | undefined {
  const { constant, terms } = affineOf({ kind: "op", op: "sub", args: [b, a], span: a.span });
  return terms.size === 0 ? constant : undefined;
}

/** A text that two accesses share if they are to the same element. `plus` moves it by that many elements. */
export function elementKey(array: Storage, index: Expr, plus = 0): string {
  const { constant, terms } = affineOf(index);
  return [
    array.id,
    constant + plus,
    ...[...terms].map(([term, { times }]) => `${times}*${term}`).sort(),
  ].join();
}
