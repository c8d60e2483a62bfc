/** Proves that a function goes through an array argument once, in order and to its end, as a stream needs. */
import { footprintOf } from "../../compiler/footprint.js";
import type { Expr, Func, Loop, Stmt, Storage } from "../../compiler/ir.js";
import { affineOf } from "../../compiler/loops/affine.js";
import { asCounted, type CountedLoop } from "../../compiler/loops/counted.js";
import { allStatements } from "../../compiler/walk.js";
import { accessesOf, expander, type Access } from "./accesses.js";
import { lengthOf, number, replaced } from "./build.js";

/** Pass n of the loop touches only words n·width to n·width + width − 1. It reads some of them, or writes all. */
export interface Sweep {
  readonly loop: Loop;
  readonly counted: CountedLoop;
  readonly width: number;
  readonly accesses: readonly Access[];
  /** The length need not be a multiple of the width. The words after the last whole pass are left alone. */
  readonly hasTail: boolean;
}

const WIDEST = 16;

function touches(stmt: Stmt, array: Storage): boolean {
  const { reads, writes } = footprintOf([stmt]);
  return reads.has(array) || writes.has(array);
}

/** The first statement that touches the array, if every call gets as far as that. */
function firstUse({ body }: Func, array: Storage): Stmt | undefined {
  const at = body.findIndex((stmt) => touches(stmt, array));
  return at < 0 || allStatements(body.slice(0, at)).some(({ kind }) => kind === "return")
    ? undefined
    : body[at];
}

/** Whether the loop ends at the array's end, or after the last whole pass that fits, or elsewhere. */
function endOf(
  func: Func,
  array: Storage,
  { limit, step }: CountedLoop,
  stride: number,
): "exact" | "tail" | undefined {
  const expand = expander(func.body);
  const { writes } = footprintOf(func.body);
  const { span } = limit;
  let isSteady = true;
  const steady = (expr: Expr): Expr =>
    replaced(expand(expr), (part) => {
      isSteady &&=
        part.kind === "read" ? !writes.has(part.scalar) : part.kind === "const" || part.kind === "op";
      return undefined;
    });
  const end = steady(limit);
  const scaled: Expr = { kind: "op", op: "mul", args: [number(stride, span), end], span };
  const gap = affineOf({ kind: "op", op: "sub", args: [scaled, steady(lengthOf(array))], span });
  const { constant, terms } = affineOf(end);
  const isWhole = [constant, ...[...terms.values()].map(({ times }) => times)].every((k) => k % step === 0);
  if (!isSteady || gap.terms.size > 0) return undefined;
  if (isWhole && gap.constant === 0) return "exact";
  return stride === 1 && gap.constant === 1 - step ? "tail" : undefined;
}

function alwaysRuns(block: readonly Stmt[], sites: ReadonlySet<unknown>): boolean {
  for (const stmt of block) {
    if (sites.has(stmt)) return true;
    if (stmt.kind === "if" && alwaysRuns(stmt.then, sites) && alwaysRuns(stmt.otherwise, sites)) return true;
  }
  return false;
}

function asSweep(func: Func, loop: Stmt | undefined, array: Storage): Sweep | undefined {
  const counted = loop?.kind === "loop" ? asCounted(loop) : undefined;
  if (loop?.kind !== "loop" || counted?.comparison !== "lt") return undefined;
  if (counted.first.kind !== "const" || counted.first.value !== 0) return undefined;
  const accesses = accessesOf(loop, counted).filter((access) => access.array === array);
  const stride = accesses[0]?.walk?.stride ?? 0;
  const width = stride * counted.step;
  const isInPass = ({ walk, writes }: Access): boolean =>
    walk?.stride === stride &&
    !walk.base &&
    walk.constant >= 0 &&
    walk.constant < width &&
    writes === array.written;
  const end = endOf(func, array, counted, stride);
  if (!end || width < 1 || width > WIDEST || !accesses.every(isInPass)) return undefined;
  const isStored = (word: number): boolean =>
    alwaysRuns(
      loop.body,
      new Set(accesses.filter(({ walk }) => walk!.constant === word).map(({ site }) => site)),
    );
  const isComplete = !array.written || Array.from({ length: width }, (_, word) => word).every(isStored);
  return isComplete ? { loop, counted, width, accesses, hasTail: end === "tail" } : undefined;
}

/** The function's only use of the array, if that is a sweep. */
export function sweepOf(func: Func, array: Storage): Sweep | undefined {
  const uses = func.body.filter((stmt) => touches(stmt, array));
  return uses.length === 1 ? asSweep(func, firstUse(func, array), array) : undefined;
}

/** Whether a function writes all of an array before it reads any, so that what it held does not matter. */
export function overwrites(func: Func, array: Storage): boolean {
  const first = firstUse(func, array);
  return first?.kind === "invoke"
    ? overwrites(first.call.callee, array)
    : array.written && asSweep(func, first, array)?.hasTail === false;
}
