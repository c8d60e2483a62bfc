/** The frame of a tuned loop: whole blocks of several passes, then the passes that are left, one by one. */
import type { Loop } from "../../compiler/ir.js";
import { advanceBy, hasRoom, restOf } from "../../compiler/loops/counted.js";
import { sureAccesses, type StraightLoop } from "../../compiler/loops/unroll.js";
import { Cursors } from "./cursors.js";
import { portableLoop, writeBlock } from "./statements.js";
import type { CStmt } from "./syntax.js";
import type { FunctionWriter } from "./writer.js";

/** Clang would unroll again what is unrolled already, and loops of a few passes too. */
export const AS_WRITTEN = "#pragma GCC unroll 1";

/** `while (test) body`, with `before` run once if there is a pass. */
export function guardedLoop(test: string, before: readonly CStmt[], body: readonly CStmt[]): CStmt {
  return {
    head: `if (${test})`,
    body: [...before, AS_WRITTEN, { head: "do", body, tail: ` while (${test});` }],
  };
}

export const leftOver = (writer: FunctionWriter, rest: Loop | undefined): CStmt[] =>
  rest ? [AS_WRITTEN, ...portableLoop(writer, rest)] : [];

/** Code that only the tuned build has, for the top of a loop's body. It may bring the counter to its end. */
export function skipping(writer: FunctionWriter, loop: Loop, skip: () => CStmt[]): CStmt[] {
  writer.module.isTuned = true;
  const body = [...writer.names.scoped(skip), `if (!(${writer.term(loop.test).text})) break;`];
  return [`#if ${writer.module.api.macro}_TUNED`, { head: "", body }, "#endif"];
}

/** `block` writes `size` passes. What it adds to `hoisted` runs once, and only if there is a whole block. */
export function blockedLoop(
  writer: FunctionWriter,
  loop: Loop,
  straight: StraightLoop,
  size: number,
  block: (cursors: Cursors, hoisted: CStmt[]) => CStmt[],
): CStmt[] {
  const { counter, first, writes } = straight;
  const start = `${writer.declaration(counter, first, false)};`;
  const blocks = writer.names.scoped(() => {
    const cursors = new Cursors(writer, { counted: straight, writes, accesses: sureAccesses(straight) });
    const hoisted = [...cursors.start];
    const body = [
      ...block(cursors, hoisted),
      ...cursors.advance(size),
      ...writeBlock(writer, [advanceBy(straight, size)]),
    ];
    return guardedLoop(writer.term(hasRoom(straight, size)).text, hoisted, body);
  });
  return [start, blocks, ...leftOver(writer, restOf(loop, straight, size))];
}
