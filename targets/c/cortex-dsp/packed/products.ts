/** The rule for two 16×16-bit products of a sum in one instruction, wherever their factors come from. */
import type { Expr } from "../../../../compiler/ir.js";
import { ranged } from "../../../../compiler/loops/ranged.js";
import type { Addend } from "../../../../compiler/loops/unroll.js";
import { isShort, type Halves } from "./halves.js";
import { cheapest } from "./steps.js";

/** sign · (a.low·b.low ± a.high·b.high), with b's halves exchanged if `crossed`. */
export interface Dual {
  readonly a: Halves;
  readonly b: Halves;
  readonly subtracts: boolean;
  readonly crossed: boolean;
  readonly sign: 1 | -1;
}

/** What the rule asks of the code so far. */
export interface Prices {
  /** Whether a value is still to be computed, and for one use only. */
  isPrivate(value: Expr): boolean;
  isFixed(value: Expr): boolean;
  scalarCost(value: Expr): number;
  factorsCost(halves: Halves): number;
}

/** As `addendsOf`, but a value that is needed anyway is left whole. */
function termsOf(value: Expr, sign: 1 | -1, prices: Prices, isRoot = false): Addend[] {
  const isSum = value.kind === "op" && (value.op === "add" || value.op === "sub");
  if (!isSum || !(isRoot || prices.isPrivate(value))) return [{ expr: value, sign }];
  const second = value.op === "add" ? sign : sign > 0 ? -1 : 1;
  return [...termsOf(value.args[0], sign, prices), ...termsOf(value.args[1], second, prices)];
}

function factorsOf({ expr }: Addend, prices: Prices): Halves[] {
  if (expr.kind !== "op" || expr.op !== "mul" || !expr.args.every(isShort) || !prices.isPrivate(expr))
    return [];
  const [u, v] = expr.args;
  return [
    [u, v],
    [v, u],
  ];
}

/** A subtracted pair is added instead, if its fixed factors can be negated before the loop. */
function positive(dual: Dual, prices: Prices): Dual {
  if (dual.sign > 0 || !dual.a.every((half) => prices.isFixed(half))) return dual;
  const [low, high] = dual.a.map((half) => ranged("neg", half));
  return isShort(low) && isShort(high) ? { ...dual, a: [low, high], sign: 1 } : dual;
}

function dualsOf(p: Addend, q: Addend, prices: Prices): { dual: Dual; taken: Addend[]; cost: number }[] {
  return factorsOf(p, prices).flatMap(([u, v]) =>
    factorsOf(q, prices).flatMap(([nextU, nextV]) =>
      [false, true].map((crossed) => {
        const b: Halves = crossed ? [nextV, v] : [v, nextV];
        const dual = positive(
          { a: [u, nextU], b, subtracts: p.sign !== q.sign, crossed, sign: p.sign },
          prices,
        );
        const apart = [u, v, nextU, nextV].reduce((sum, factor) => sum + prices.scalarCost(factor), 2);
        const together = (dual.sign > 0 ? 1 : 2) + prices.factorsCost(dual.a) + prices.factorsCost(b);
        return { dual, taken: [p, q], cost: together - apart };
      }),
    ),
  );
}

/** Pairing tries every two products, so it is kept to sums of a moderate length. */
const MOST_TERMS = 24;

/** Takes the pair that gains most, for as long as one gains. */
export function dualProducts(sum: Expr, prices: Prices): { duals: Dual[]; others: Addend[] } {
  let others = termsOf(sum, 1, prices, true);
  const all = others.length > MOST_TERMS ? [] : others;
  let choices = all
    .flatMap((p) => all.flatMap((q) => (p === q ? [] : dualsOf(p, q, prices))))
    .filter(({ cost }) => cost < 0);
  const duals: Dual[] = [];
  while (choices.length > 0) {
    const { dual, taken } = cheapest(choices);
    duals.push(dual);
    others = others.filter((addend) => !taken.includes(addend));
    choices = choices.filter((choice) => !choice.taken.some((addend) => taken.includes(addend)));
  }
  return { duals, others };
}
