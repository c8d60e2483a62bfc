/**
 * The frame of a loop that goes through lists of indices, as in `table[index[j]]`. Such lists tend to be short, so
 * the passes after the last block use the blocks' pointers too, and no address is worked out twice.
 */
import type { Loop } from "../../../compiler/ir.js";
import { advanceBy, hasRoom } from "../../../compiler/loops/counted.js";
import { strideOf } from "../../../compiler/loops/memory.js";
import { sureAccesses, type StraightLoop } from "../../../compiler/loops/unroll.js";
import { guardedLoop, leftOver } from "../blocked.js";
import { Cursors, hidden } from "../cursors.js";
import { writeBlock } from "../statements.js";
import type { CStmt } from "../syntax.js";
import type { FunctionWriter } from "../writer.js";

/** Whether its length is free, and some element that it touches does not move evenly. */
export const isGathering = (loop: StraightLoop): boolean =>
  loop.passes === undefined && sureAccesses(loop).some(({ index }) => strideOf(index, loop) === undefined);

/** `passes` writes that many passes. A block has `size`. */
export function gatheringLoop(
  writer: FunctionWriter,
  loop: Loop,
  straight: StraightLoop,
  size: number,
  passes: (cursors: Cursors, count: number) => CStmt[],
): CStmt[] {
  const { counter, first, writes } = straight;
  const start = `${writer.declaration(counter, first, false)};`;
  const body = writer.names.scoped(() => {
    const cursors = new Cursors(writer, { counted: straight, writes, accesses: sureAccesses(straight) });
    const step = (count: number): CStmt[] => [
      ...writer.names.scoped(() => passes(cursors, count)),
      ...cursors.advance(count),
      ...writeBlock(writer, [advanceBy(straight, count)]),
    ];
    // Otherwise GCC runs the blocks on copies of these, and then works out where the blocks have left them.
    const fences = [...cursors.moving().map(({ name }) => name), writer.place(counter)].map(hidden);
    return [
      ...cursors.start,
      guardedLoop(writer, hasRoom(straight, size), [], [...step(size), ...fences]),
      guardedLoop(writer, loop.test, [], step(1)),
    ];
  });
  return [start, { head: `if (${writer.term(loop.test).text})`, body }, ...leftOver(writer, loop, true)];
}
