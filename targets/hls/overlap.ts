/**
 * Overlaps the passes of loops that update an array, for a tool that cannot pipeline them. Each pass leaves its
 * store to the next, which makes it while it forms its own addresses. No load ever overtakes a store.
 */
import { footprintOf } from "../../compiler/footprint.js";
import type { Loop, Stmt } from "../../compiler/ir.js";
import { asCounted } from "../../compiler/loops/counted.js";
import { range } from "../../compiler/range.js";
import { heldBy } from "../../compiler/words.js";
import { element, local, number, valueOf, wordsOf } from "./build.js";
import type { Design } from "./design.js";
import { transformed } from "./transform.js";

/** The first and the last store take time of their own, which a shorter loop does not win back. */
const FEWEST_PASSES = 4;

function overlapped(loop: Loop): Stmt[] {
  if (!asCounted(loop) || loop.trips! < FEWEST_PASSES) return [loop];
  const { reads } = footprintOf(loop.body);
  const before: Stmt[] = [];
  const pending: Stmt[] = [];
  const body = loop.body.flatMap((stmt, i): Stmt[] => {
    if (stmt.kind !== "store" || stmt.array.kind !== "state" || !reads.has(stmt.array)) return [stmt];
    const { array, index, value, span } = stmt;
    const later = footprintOf(loop.body.slice(i + 1));
    if (later.reads.has(array) || later.writes.has(array)) return [stmt];
    const at = local("pending_index", range(0, wordsOf(array) - 1), span);
    const word = local("pending_word", heldBy(array), span);
    // Until a pass has run, what is pending is to leave element 0 as it is.
    before.push(
      { kind: "let", scalar: at, value: number(0, span), span },
      { kind: "let", scalar: word, value: element(array, number(0, span)), span },
    );
    pending.push({ ...stmt, index: valueOf(at), value: valueOf(word) });
    return [
      { kind: "assign", scalar: at, value: index, span },
      { kind: "assign", scalar: word, value, span },
    ];
  });
  return [...before, { ...loop, body: [...pending, ...body] }, ...pending];
}

export function withOverlappedPasses(design: Design): Design {
  return transformed(design, () => ({
    statement: (copy, original) => {
      const plan = design.loops.get(original as Loop);
      return plan?.isInner && plan.lanes === 1 ? overlapped(copy as Loop) : [copy];
    },
  }));
}
