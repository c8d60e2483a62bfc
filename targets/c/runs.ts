/** Prints a loop whose index wraps as runs between the wraps, each with the dialect's own tuned loops. */
import type { Expr, Loop, Stmt } from "../../compiler/ir.js";
import { assign, held, integer, offset, ranged } from "../../compiler/loops/ranged.js";
import { runsOf, type Runs } from "../../compiler/loops/runs.js";
import { allExpressions } from "../../compiler/walk.js";
import { leftOver } from "./blocked.js";
import { portableLoop, writeBlock } from "./statements.js";
import type { CStmt } from "./syntax.js";
import type { FunctionWriter } from "./writer.js";

/** A dialect that has a tuned form for so few passes gains from blocks of fixed sizes. */
const SMALL_BLOCK = 4;

const variables = (writer: FunctionWriter, block: readonly Stmt[]): CStmt[] =>
  block.flatMap((stmt) =>
    stmt.kind === "let"
      ? `${writer.declaration(stmt.scalar, stmt.value, false)};`
      : writeBlock(writer, [stmt]),
  );

const tunedForm = (writer: FunctionWriter, loop: Loop): CStmt[] | undefined =>
  writer.names.scoped(() => writer.module.dialect.tunedLoop?.(loop, writer));

function stretch(writer: FunctionWriter, runs: Runs, passes: Expr): CStmt[] {
  const loop = runs.loopOf(passes, passes.range!.hi);
  const tuned = tunedForm(writer, loop);
  const lines = tuned ? [{ head: "", body: tuned }] : portableLoop(writer, loop);
  return [...lines, ...writeBlock(writer, runs.advance(passes))];
}

/** A run is short and of any length, so it takes one block for each bit of that, and no pass is left over. */
function inBlocks(writer: FunctionWriter, runs: Runs): CStmt[] {
  const { left, most } = runs;
  const largest = most >= 128 ? 32 : most >= 16 ? 16 : 8;
  const lines: CStmt[] = [];
  for (let size = largest; size >= 1; size /= 2) {
    const body = stretch(writer, runs, integer(size, left.span));
    if (size === largest && most >= 2 * size) {
      const taken = writeBlock(writer, [assign(left, offset(held(left), -size))]);
      lines.push({
        head: `while (${writer.term(ranged("ge", held(left), size)).text})`,
        body: [...body, ...taken],
      });
    } else {
      lines.push({
        head: `if (${writer.term(ranged("ne", ranged("and", held(left), size), 0)).text})`,
        body,
      });
    }
  }
  return lines;
}

export function loopInRuns(loop: Loop, writer: FunctionWriter): CStmt[] | undefined {
  const runs = runsOf(loop);
  if (!runs) return undefined;
  const start = variables(writer, loop.init);
  const test = writer.term(loop.test).text;
  const body = writer.names.scoped(() => {
    const enter = variables(writer, runs.enter);
    const hasBlocks = tunedForm(writer, runs.loopOf(integer(SMALL_BLOCK, loop.span), SMALL_BLOCK));
    const passes = hasBlocks ? inBlocks(writer, runs) : stretch(writer, runs, held(runs.left));
    return [
      ...enter,
      { comment: "Each turn takes the passes up to where an index wraps." },
      { head: "for (;;)", body: [...passes, `if (!(${test})) break;`, ...writeBlock(writer, runs.again)] },
      ...writeBlock(writer, runs.leave),
    ];
  });
  // The runs look through calls, which could leave a function unused.
  const calls = allExpressions([...loop.body, ...loop.update]).some(({ kind }) => kind === "call");
  return [...start, { head: `if (${test})`, body }, ...(calls ? leftOver(writer, loop, true) : [])];
}
