/** The frame of a tuned loop: whole blocks of several passes, then the passes that are left, one by one. */
import type { Expr, Loop } from "../../compiler/ir.js";
import { advanceBy, hasRoom } from "../../compiler/loops/counted.js";
import { integer } from "../../compiler/loops/ranged.js";
import { sureAccesses, type StraightLoop } from "../../compiler/loops/unroll.js";
import { Cursors } from "./cursors.js";
import { defineTuned } from "./definitions.js";
import { portableLoop, writeBlock } from "./statements.js";
import type { CStmt } from "./syntax.js";
import type { FunctionWriter } from "./writer.js";

/** A macro for above a loop. Clang would unroll or vectorise even a loop that has only a few passes. */
const asWritten = ({ module }: FunctionWriter): string =>
  defineTuned(module, "AS_WRITTEN", (name) => ({
    tuned: [
      "#ifdef __clang__",
      `#define ${name} _Pragma("clang loop unroll(disable) vectorize(disable) interleave(disable)")`,
      "#else",
      `#define ${name} _Pragma("GCC unroll 1")`,
      "#endif",
    ],
  }));

/** `while (test) body`, with `before` run once if there is a pass. */
export function guardedLoop(
  writer: FunctionWriter,
  test: Expr,
  before: readonly CStmt[],
  body: readonly CStmt[],
): CStmt {
  const { text } = writer.term(test);
  return {
    head: `if (${text})`,
    body: [...before, asWritten(writer), { head: "do", body, tail: ` while (${text});` }],
  };
}

/**
 * The passes that blocks have left. If there can be none, the loop is still printed, with a test of 0: without it
 * a variable or a function could be unused, and with its own test GCC warns of passes that never happen.
 */
export function leftOver(writer: FunctionWriter, loop: Loop, isEmpty: boolean): CStmt[] {
  const rest = portableLoop(writer, { ...loop, init: [], test: isEmpty ? integer(0, loop.span) : loop.test });
  return [isEmpty ? { comment: "No pass is left over." } : asWritten(writer), ...rest];
}

/** Code that only the tuned build has, for the top of a loop's body. It may bring the counter to its end. */
export function skipping(writer: FunctionWriter, loop: Loop, skip: () => CStmt[]): CStmt[] {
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
  const { counter, first, writes, passes } = straight;
  const start = `${writer.declaration(counter, first, false)};`;
  const blocks = writer.names.scoped(() => {
    const cursors = new Cursors(writer, { counted: straight, writes, accesses: sureAccesses(straight) });
    const hoisted = [...cursors.start];
    const body = [
      ...block(cursors, hoisted),
      ...cursors.advance(size),
      ...writeBlock(writer, [advanceBy(straight, size)]),
    ];
    return guardedLoop(writer, hasRoom(straight, size), hoisted, body);
  });
  return [start, blocks, ...leftOver(writer, loop, passes !== undefined && passes % size === 0)];
}
