/** Straight loops, several passes at a time, with wide sums taken in 32 bits as far as the ranges allow. */
import type { Expr, Loop, Stmt } from "../../../compiler/ir.js";
import { sumOfAddends } from "../../../compiler/loops/carried.js";
import { canBlock } from "../../../compiler/loops/counted.js";
import { assign, held, integer, ranged } from "../../../compiler/loops/ranged.js";
import { factorsOf, isWord, splitProduct } from "../../../compiler/loops/split.js";
import {
  asStraight,
  type Addend,
  type Reduction,
  type StraightLoop,
} from "../../../compiler/loops/unroll.js";
import { fits, INT32 } from "../../../compiler/range.js";
import { allExpressions, subexpressions } from "../../../compiler/walk.js";
import { blockedLoop } from "../blocked.js";
import { hidden, type Cursors } from "../cursors.js";
import { writeBlock } from "../statements.js";
import type { CStmt } from "../syntax.js";
import { arithmetic, I64 } from "../terms.js";
import type { FunctionWriter } from "../writer.js";
import { crowdedPass, isCrowded } from "./crowded.js";
import { gatheringLoop, isGathering } from "./gathering.js";

export interface Core {
  /** It multiplies 32 by 32 bits into 64 in one or two instructions. */
  readonly multipliesWide: boolean;
  /** It adds such a product to a 64-bit sum in the same instruction. */
  readonly accumulatesWide: boolean;
}

/** About how many nodes of expressions a block should have. */
const BLOCK_NODES = 128;
const SLOW = ["div", "rem", "isqrt"];

/** A power of two, at most `most`. If the count is not known, blocks are kept short enough to be used. */
export function passesToABlock({ passes }: StraightLoop, trips: number, most: number): number {
  return 2 ** Math.max(0, Math.floor(Math.log2(Math.min(most, passes ?? trips / 8))));
}

/** Joins addends while their sum, or its negative, fits 32 bits. Two full products of int16 fit only negated. */
function joined(addends: readonly Addend[], zero: Expr): Addend[] {
  const groups: Addend[] = [];
  for (const next of addends) {
    const last = groups.at(-1);
    const ways = ([1, -1] as const).flatMap((sign) => {
      if (!last) return [];
      const turned = [last, next].map((each): Addend => ({ ...each, sign: each.sign === sign ? 1 : -1 }));
      return { expr: sumOfAddends(turned, zero), sign };
    });
    const both = ways.find(({ expr }) => fits(expr.range!, INT32));
    groups.splice(groups.length - (both ? 1 : 0), 1, both ?? next);
  }
  return groups;
}

function wideSum(writer: FunctionWriter, core: Core, addends: readonly Addend[], zero: Expr): Addend[] {
  const parts = addends.flatMap((addend): Addend[] => {
    const { expr, sign } = addend;
    const [a, b] = factorsOf(expr) ?? [];
    if (a && core.accumulatesWide)
      writer.overrides.set(expr, arithmetic(writer.term(a), "*", writer.term(b), I64));
    const split = a && !core.multipliesWide && !isWord(expr) && splitProduct(a, b);
    return split
      ? [split.low, ranged("shl", split.high, split.bits)].map((part) => ({ expr: part, sign }))
      : [addend];
  });
  return core.accumulatesWide ? parts : joined(parts, zero);
}

function reduce(
  writer: FunctionWriter,
  core: Core,
  { total, wraps }: Reduction,
  addends: readonly Addend[],
): Stmt {
  const zero = integer(0, total.span);
  const own = held(total);
  const isWide = !wraps && !isWord(own);
  const sum = sumOfAddends(
    [{ expr: own, sign: 1 }, ...(isWide ? wideSum(writer, core, addends, zero) : addends)],
    zero,
  );
  return assign(
    total,
    isWide ? sum : wraps || fits(own.range!, INT32) ? ranged("wrap", sum, 32) : ranged("toUint32", sum),
  );
}

export function unrolledLoop(loop: Loop, writer: FunctionWriter, core: Core): CStmt[] | undefined {
  const straight = asStraight(loop, true);
  if (!straight || !canBlock(straight) || loop.trips! < 16) return undefined;
  const { rest, reductions } = straight;
  const nodes = [
    ...allExpressions(rest),
    ...reductions.flatMap(({ addends }) => addends.flatMap(({ expr }) => subexpressions(expr))),
  ];
  const crowded = isCrowded(straight) && !isGathering(straight);
  // A crowded loop's counter lives in memory, so it pays to test it less often.
  const affordable = (BLOCK_NODES * (!crowded ? 1 : core.multipliesWide ? 16 : 8)) / nodes.length;
  const size = passesToABlock(straight, loop.trips!, Math.min(8, affordable));
  if (size < 2 || nodes.some((node) => node.kind === "op" && SLOW.includes(node.op))) return undefined;

  // Sums take in more passes at once only where that saves wide additions, as it takes more registers.
  const together =
    core.accumulatesWide || reductions.every(({ total, wraps }) => wraps || isWord(held(total)))
      ? 1
      : Math.min(size, core.multipliesWide ? 8 : 2);
  const pass = (cursors: Cursors, at: number, group: number): CStmt[] => {
    if (crowded)
      return crowdedPass(writer, straight, cursors, at, (sum, addend) => reduce(writer, core, sum, [addend]));
    const lines = rest.flatMap((stmt) => writeBlock(writer, [cursors.statement(stmt, at)]));
    if ((at + 1) % group !== 0) return lines;
    const sums = reductions.map((sum) =>
      reduce(writer, core, sum, cursors.addends(sum.addends, at + 1 - group, at + 1)),
    );
    // Left to itself, the compiler regroups the sums of a whole block, and runs out of registers.
    const locals = reductions.filter(({ total }) => total.kind === "local" && !core.multipliesWide);
    const fences = locals.map(({ total }) => hidden(writer.place(total)));
    return [...lines, ...writeBlock(writer, sums), ...fences];
  };
  const passes = (cursors: Cursors, count: number): CStmt[] =>
    Array.from({ length: count }, (_, at) => pass(cursors, at, Math.min(count, together))).flat();
  return isGathering(straight)
    ? gatheringLoop(writer, loop, straight, size, passes)
    : blockedLoop(writer, loop, straight, size, (cursors) => passes(cursors, size));
}
