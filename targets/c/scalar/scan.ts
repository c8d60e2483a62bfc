/** Scans and arg-max without vectors: a tight, unrolled loop finds the next pass that acts. */
import type { Expr, Loop } from "../../../compiler/ir.js";
import { advanceBy, canBlock, countingOf, hasRoom } from "../../../compiler/loops/counted.js";
import { questionOf } from "../../../compiler/loops/question.js";
import { ranged } from "../../../compiler/loops/ranged.js";
import { sureLoads } from "../../../compiler/loops/unroll.js";
import { attempt } from "../../../compiler/loops/unsuited.js";
import { fits, INT32, range } from "../../../compiler/range.js";
import { mentions, subexpressions } from "../../../compiler/walk.js";
import { guardedLoop, skipping } from "../blocked.js";
import { Cursors } from "../cursors.js";
import { writeBlock } from "../statements.js";
import type { CStmt } from "../syntax.js";
import type { FunctionWriter } from "../writer.js";

const MOST_NODES = 48;

/** |v| > bar as one unsigned comparison, v + bar > 2·bar. For bar = 2³¹ the right side is 2³² − 1. */
function withoutAbs(test: Expr, isFixed: (expr: Expr) => boolean): Expr {
  if (test.kind !== "op" || (test.op !== "gt" && test.op !== "lt")) return test;
  const [size, bar] = test.op === "gt" ? test.args : test.args.toReversed();
  if (size.kind !== "op" || size.op !== "abs" || !isFixed(bar)) return test;
  const [v] = size.args;
  if (!fits(v.range!, INT32) || !fits(bar.range!, range(0, 2 ** 31))) return test;
  const width = ranged("sub", ranged("add", bar, bar), ranged("ushr32", bar, 31));
  return ranged("gt", ranged("toUint32", ranged("add", v, bar)), ranged("toUint32", width));
}

/** Lines for the top of the loop's body, if it is a scan. */
export function unrolledScan(loop: Loop, writer: FunctionWriter): CStmt[] | undefined {
  const counted = countingOf(loop);
  const question =
    counted && canBlock(counted) && loop.trips! >= 32 && attempt(() => questionOf(loop, counted));
  if (!question) return undefined;
  const test = withoutAbs(question.test, (expr) => !mentions(expr, counted.counter));
  const nodes = subexpressions(test).length;
  if (nodes > MOST_NODES) return undefined;
  const size = nodes <= 12 ? 8 : 4;
  return skipping(writer, loop, () => {
    const cursors = new Cursors(writer, { counted, writes: new Set(), accesses: sureLoads(test) });
    const advance = (passes: number): CStmt[] =>
      passes > 0 ? writeBlock(writer, [advanceBy(counted, passes)]) : [];
    const tests = Array.from({ length: size }, (_, at) => ({
      head: `if (__builtin_expect(${writer.term(cursors.at(test, at)).text}, 0))`,
      body: [...advance(at), "break;"],
    }));
    const body = [...tests, ...cursors.advance(size), ...advance(size)];
    return [guardedLoop(writer, hasRoom(counted, size), cursors.start, body)];
  });
}
