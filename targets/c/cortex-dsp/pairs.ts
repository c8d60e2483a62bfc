/**
 * Finds, in a sum, two 16×16-bit products that one dual multiply-accumulate can do. One word must be two
 * neighbouring int16 elements; the other is two more, or two values that the loop leaves alone.
 */
import { isDisturbed } from "../../../compiler/footprint.js";
import type { Expr, ExprOf } from "../../../compiler/ir.js";
import { distance } from "../../../compiler/loops/affine.js";
import { isInvariant, type Addend, type StraightLoop } from "../../../compiler/loops/unroll.js";
import { fits, INT16 } from "../../../compiler/range.js";
import { storedWord } from "../../../compiler/words.js";

/** Two halves of a register. */
export type Halves = { readonly first: ExprOf<"load"> } | { readonly low: Expr; readonly high: Expr };

/** sign · (a.low·b.low ± a.high·b.high), with b's halves exchanged if `crossed`. */
export interface Pair {
  readonly a: Halves;
  readonly b: Halves;
  readonly subtracts: boolean;
  readonly crossed: boolean;
  readonly sign: 1 | -1;
}

function factorsOf({ expr }: Addend): [Expr, Expr][] {
  if (expr.kind !== "op" || expr.op !== "mul" || !expr.args.every((arg) => fits(arg.range!, INT16)))
    return [];
  const [a, b] = expr.args;
  return [
    [a, b],
    [b, a],
  ];
}

function neighbours(low: Expr, high: Expr, loop: StraightLoop): Halves | undefined {
  if (
    low.kind !== "load" ||
    high.kind !== "load" ||
    low.array !== high.array ||
    isDisturbed(low, loop.writes)
  )
    return undefined;
  return storedWord(low.array).bytes === 2 && distance(low.index, high.index) === 1
    ? { first: low }
    : undefined;
}

/** `p` gives the low half of the first word, and `q` its high half. */
function pairOf(p: Addend, q: Addend, loop: StraightLoop): Pair | undefined {
  const subtracts = p.sign !== q.sign;
  for (const [u, v] of factorsOf(p)) {
    for (const [nextU, nextV] of factorsOf(q)) {
      const a = neighbours(u, nextU, loop);
      if (!a) continue;
      const straight = neighbours(v, nextV, loop);
      const crossed = neighbours(nextV, v, loop);
      // Exchanging the words of a crossed difference changes its sign, which saves a subtraction.
      if (crossed && subtracts && p.sign < 0) return { a: crossed, b: a, subtracts, crossed: true, sign: 1 };
      const b = straight ?? crossed;
      if (b) return { a, b, subtracts, crossed: !straight, sign: p.sign };
      if (!isInvariant(v, loop) || !isInvariant(nextV, loop)) continue;
      // Packing in source order lets the two parts of a complex product share one register.
      const exchanged = v.kind === "read" && nextV.kind === "read" && v.scalar.id > nextV.scalar.id;
      const packed = exchanged ? { low: nextV, high: v } : { low: v, high: nextV };
      if (exchanged && subtracts && p.sign < 0) return { a: packed, b: a, subtracts, crossed: true, sign: 1 };
      return { a, b: packed, subtracts, crossed: exchanged, sign: p.sign };
    }
  }
  return undefined;
}

export function findPairs(
  addends: readonly Addend[],
  loop: StraightLoop,
): { pairs: Pair[]; others: Addend[] } {
  const others = [...addends];
  const pairs: Pair[] = [];
  for (const p of addends) {
    for (const q of others.includes(p) ? others : []) {
      const pair = p === q ? undefined : pairOf(p, q, loop);
      if (!pair) continue;
      pairs.push(pair);
      for (const taken of [p, q]) others.splice(others.indexOf(taken), 1);
      break;
    }
  }
  return { pairs, others };
}
