/** Recognises a position that moves by one element a pass until it wraps, and says how far off the wrap is. */
import { isDisturbed } from "../footprint.js";
import type { Cell, Expr, Scalar } from "../ir.js";
import { isComparison, OPPOSITE, type Comparison } from "../ops.js";
import { mentions, sourceOf, structureOf } from "../walk.js";
import { affineOf, distance } from "./affine.js";
import { collected } from "./memory.js";
import { held, integer, offset, ranged } from "./ranged.js";

export interface Wrap {
  readonly stride: number;
  /** For how many passes, this one included, a position that is now `at` is sure to move evenly. At least 1. */
  readonly room: (at: Expr) => Expr;
  /** Where it is once it has used all its room, given the range of `at`, if that is always one place. */
  readonly restart?: (at: Expr) => Expr | undefined;
}

/** What changes in a loop. */
export interface Motion {
  readonly writes: ReadonlySet<Cell>;
  /** The variables that move by a constant on every pass. */
  readonly strides: ReadonlyMap<Cell | undefined, number>;
}

/** More passes than a run ever has. */
const ENDLESS = 2 ** 31 - 1;

/** How far `expr` moves from one pass to the next, if that is a constant. */
function slopeOf(expr: Expr, { writes, strides }: Motion): number | undefined {
  let slope = 0;
  for (const { expr: term, times } of affineOf(expr).terms.values()) {
    const stride = strides.get(sourceOf(term));
    if (stride === undefined && isDisturbed(term, writes)) return undefined;
    slope += times * (stride ?? 0);
  }
  return slope;
}

const isUnit = (slope: number | undefined): slope is number => slope === 1 || slope === -1;

/** `expr` as the residue of `value`, from 0 to `modulus` − 1. */
function asResidue(expr: Expr, { writes }: Motion): { value: Expr; modulus: Expr } | undefined {
  if (expr.kind !== "op") return undefined;
  const [a, b] = expr.args;
  if (expr.op === "and") {
    const [value, mask] = a.kind === "const" ? [b, a] : [a, b];
    const isMask = mask.kind === "const" && mask.value > 0 && Number.isInteger(Math.log2(mask.value + 1));
    return isMask && mask.value < 2 ** 30 ? { value, modulus: offset(mask, 1) } : undefined;
  }
  if (expr.op !== "rem" || a.range!.lo < 0 || b.range!.lo < 1 || isDisturbed(b, writes)) return undefined;
  // In (v % n + n) % n, v may be negative.
  const inner = [...affineOf(a).terms.values()].find(
    ({ expr: term }) =>
      term.kind === "op" &&
      term.op === "rem" &&
      structureOf(term.args[1]) === structureOf(b) &&
      distance(ranged("add", term, b), a) === 0,
  )?.expr;
  return { value: inner?.kind === "op" ? inner.args[0] : a, modulus: b };
}

const wrapOfResidue = (modulus: Expr, stride: number): Required<Wrap> => ({
  stride,
  room: (at) => (stride > 0 ? ranged("sub", modulus, at) : offset(at, 1)),
  restart: () => (stride > 0 ? integer(0, modulus.span) : offset(modulus, -1)),
});

const MIRRORED: Record<Comparison, Comparison> = {
  lt: "gt",
  le: "ge",
  gt: "lt",
  ge: "le",
  eq: "eq",
  ne: "ne",
};

/** `test`, or its opposite, as `gap op 0`, where `gap` falls by one on every pass. */
function asCountdown(test: Expr, holds: boolean, motion: Motion): { gap: Expr; op: Comparison } | undefined {
  if (test.kind === "op" && test.op === "not") return asCountdown(test.args[0], !holds, motion);
  if (test.kind !== "op" || !isComparison(test.op)) return undefined;
  const [a, b] = test.args;
  const op = holds ? test.op : OPPOSITE[test.op];
  const slope = slopeOf(ranged("sub", a, b), motion);
  if (!isUnit(slope)) return undefined;
  return slope < 0 ? { gap: ranged("sub", a, b), op } : { gap: ranged("sub", b, a), op: MIRRORED[op] };
}

const atLeastOne = (expr: Expr): Expr => (expr.range!.lo >= 1 ? expr : ranged("max", expr, 1));

/** A position that is worked out afresh on every pass: `(p + i) % n`, `(p - i) & mask`, or `k < 0 ? k + n : k`. */
export function computedWrap(expr: Expr, motion: Motion): Wrap | undefined {
  const residue = asResidue(expr, motion);
  if (residue) {
    const stride = slopeOf(residue.value, motion);
    return isUnit(stride) ? wrapOfResidue(residue.modulus, stride) : undefined;
  }
  if (expr.kind !== "op" || expr.op !== "select") return undefined;
  const [test, yes, no] = expr.args;
  const stride = slopeOf(yes, motion);
  const countdown = asCountdown(test, true, motion);
  if (!isUnit(stride) || slopeOf(no, motion) !== stride || !countdown) return undefined;
  const { gap, op } = countdown;
  if (op === "eq" || op === "ne") return undefined;
  // The test changes its answer once, when this reaches 0.
  const before = collected(gap, op === "ge" || op === "lt" ? 1 : 0);
  const room = ranged("select", ranged("gt", before, 0), before, integer(ENDLESS, expr.span));
  return { stride, room: () => room };
}

/** The test and the arms of a choice. A constant that is added afterwards, as by `if (!j) j = n; j--`, goes to both. */
function asChoice(expr: Expr): readonly Expr[] | undefined {
  if (expr.kind !== "op") return undefined;
  if (expr.op === "select") return expr.args;
  const by = distance(expr.args[0], expr);
  return by === undefined
    ? undefined
    : asChoice(expr.args[0])?.map((part, i) => (i > 0 ? offset(part, by) : part));
}

/** A variable whose `next` value, which depends on nothing else that changes, is one more or one less until it wraps. */
export function carriedWrap(scalar: Scalar, next: Expr, writes: ReadonlySet<Cell>): Wrap | undefined {
  if (isDisturbed(next, new Set([...writes].filter((cell) => cell !== scalar)))) return undefined;
  const own = held(scalar);
  const moving = (stride: number): Motion => ({ writes, strides: new Map([[scalar, stride]]) });
  const residue = asResidue(next, moving(1));
  if (residue) {
    const { value, modulus } = residue;
    const stride = distance(own, value) ?? distance(ranged("add", own, modulus), value);
    const turned = modulus.kind === "const" && stride === modulus.value - 1 ? -1 : stride;
    if (!isUnit(turned)) return undefined;
    const wrap = wrapOfResidue(modulus, turned);
    // The first value need not be a residue.
    const isResidue = ({ range }: Expr): boolean => range!.lo >= 0 && range!.hi < modulus.range!.lo;
    const room = (at: Expr): Expr => {
      const inside = wrap.room(at);
      const below =
        at.range!.hi < modulus.range!.lo ? inside : ranged("select", ranged("lt", at, modulus), inside, 1);
      return at.range!.lo >= 0 ? below : ranged("select", ranged("ge", at, 0), below, 1);
    };
    return { stride: turned, room, restart: (at) => (isResidue(at) ? wrap.restart(at) : undefined) };
  }
  const [test, ...arms] = asChoice(next) ?? [];
  for (const [i, arm] of arms.entries()) {
    const stride = distance(own, arm);
    const countdown = isUnit(stride) && asCountdown(test, i === 0, moving(stride));
    if (!countdown || !["ne", "gt", "ge"].includes(countdown.op)) continue;
    // The gap is a part that stays, less stride · position.
    const fixed = collected(
      ranged(stride > 0 ? "add" : "sub", countdown.gap, own),
      countdown.op === "ge" ? 2 : 1,
    );
    const passes = (at: Expr): Expr => ranged(stride > 0 ? "sub" : "add", fixed, at);
    const other = arms[1 - i];
    // A position that is already past the end never meets a test for equality.
    const restart = (at: Expr): Expr | undefined =>
      mentions(other, scalar) || (countdown.op === "ne" && passes(at).range!.lo < 1) ? undefined : other;
    return { stride, room: (at) => atLeastOne(passes(at)), restart };
  }
  return undefined;
}
