/** Recognises `for (let i = first; i < limit; i += step)` and its downward twin. */
import { read } from "../build.js";
import { footprintOf, isDisturbed } from "../footprint.js";
import type { Expr, Loop, Scalar } from "../ir.js";
import { allStatements, mentions } from "../walk.js";
import { distance } from "./affine.js";

export interface CountedLoop {
  readonly counter: Scalar;
  readonly first: Expr;
  readonly step: number;
  readonly comparison: "lt" | "le" | "gt" | "ge";
  /** Does not change while the loop runs. */
  readonly limit: Expr;
  /** The exact number of passes, if both ends are constants. */
  readonly passes?: number;
}

/** Matches only if the loop declares its counter, the body leaves it alone, and nothing jumps. */
export function asCounted(loop: Loop): CountedLoop | undefined {
  const { init, test, update, body } = loop;
  const [start] = init;
  const [advance] = update;
  if (init.length !== 1 || update.length !== 1 || start.kind !== "let" || !start.value) return undefined;
  const counter = start.scalar;
  if (advance.kind !== "assign" || advance.scalar !== counter || test.kind !== "op") return undefined;

  const step = distance(read(counter, loop.span), advance.value);
  const comparison = test.op;
  const [left, limit] = test.args;
  if (comparison !== "lt" && comparison !== "le" && comparison !== "gt" && comparison !== "ge")
    return undefined;
  if (!step || step > 0 !== comparison.startsWith("l")) return undefined;
  if (left.kind !== "read" || left.scalar !== counter || mentions(limit, counter)) return undefined;

  const { writes } = footprintOf(body);
  if (writes.has(counter) || isDisturbed(limit, writes)) return undefined;
  const inner = allStatements(body);
  const labels = new Set(inner.flatMap((s) => ("body" in s || "cases" in s ? [s.label] : [])));
  if (inner.some((s) => s.kind === "return" || ("label" in s && !labels.has(s.label)))) return undefined;

  const counted = { counter, first: start.value, step, comparison, limit };
  if (start.value.kind !== "const" || limit.kind !== "const") return counted;
  const reach = (limit.value - start.value.value) * Math.sign(step) + (comparison.endsWith("e") ? 1 : 0);
  return { ...counted, passes: Math.max(0, Math.ceil(reach / Math.abs(step))) };
}
