/** What is known of an index's low bits, which choose its bank. */
import type { Expr, Func, Scalar } from "../../compiler/ir.js";
import { constantsOf } from "./accesses.js";

/** The value is `remainder` plus a multiple of `modulus`, a power of two. */
export interface Congruence {
  readonly modulus: number;
  readonly remainder: number;
}

/** More than any number of banks. */
const CERTAIN = 2 ** 12;

export function congruence(modulus: number, value: number): Congruence {
  const kept = Math.min(modulus, CERTAIN);
  return { modulus: kept, remainder: ((value % kept) + kept) % kept };
}

/** The largest power of two that divides a value. */
export const evenness = (value: number): number =>
  value % CERTAIN === 0 ? CERTAIN : (value % CERTAIN) & -(value % CERTAIN);

/** Reads expressions of one function. `counters` says what is known of variables that change. */
export function congruences(
  func: Func,
  counters: ReadonlyMap<Scalar, Congruence>,
): (expr: Expr) => Congruence {
  const values = constantsOf(func.body);
  const known = new Map(counters);
  const of = (expr: Expr): Congruence => {
    if (expr.kind === "const") return congruence(CERTAIN, expr.value);
    if (expr.kind === "read") {
      const { scalar } = expr;
      if (!known.has(scalar))
        known.set(scalar, values.has(scalar) ? of(values.get(scalar)!) : congruence(1, 0));
      return known.get(scalar)!;
    }
    if (expr.kind !== "op" || (expr.op !== "add" && expr.op !== "sub" && expr.op !== "mul"))
      return congruence(1, 0);
    const [a, b] = expr.args.map(of);
    if (expr.op !== "mul")
      return congruence(
        Math.min(a.modulus, b.modulus),
        a.remainder + (expr.op === "add" ? b.remainder : -b.remainder),
      );
    const moduli = [
      a.modulus * b.modulus,
      a.modulus * evenness(b.remainder),
      b.modulus * evenness(a.remainder),
    ];
    return congruence(Math.min(...moduli), a.remainder * b.remainder);
  };
  return of;
}
