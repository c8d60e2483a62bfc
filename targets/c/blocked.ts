/** The frame of a tuned loop: whole blocks of several passes, then the passes that are left, one by one. */
import type { Loop } from "../../compiler/ir.js";
import type { CountedLoop } from "../../compiler/loops/counted.js";
import { portableLoop } from "./statements.js";
import type { CStmt } from "./syntax.js";
import { convert, I32 } from "./terms.js";
import type { FunctionWriter } from "./writer.js";

const COMPARISONS = { lt: "<", le: "<=", gt: ">", ge: ">=" } as const;

/** `block` writes `size` passes. What it adds to `hoisted` runs once, and only if there is a whole block. */
export function blockedLoop(
  writer: FunctionWriter,
  loop: Loop,
  counted: CountedLoop,
  size: number,
  block: (hoisted: CStmt[]) => CStmt[],
): CStmt[] {
  const { counter, first, step, comparison, limit, passes } = counted;
  const start = `${writer.declaration(counter, first, false)};`;
  const i = writer.place(counter);
  const [sign, stride] = [step > 0 ? "+" : "-", Math.abs(step)];
  const test = `${i} ${sign} ${(size - 1) * stride} ${COMPARISONS[comparison]} (${convert(writer.term(limit), I32).text})`;
  const hoisted: CStmt[] = [];
  const body = writer.names.scoped(() => block(hoisted));
  const blocks = {
    head: "do",
    body: [...body, `${i} ${sign}= ${size * stride};`],
    tail: ` while (${test});`,
  };
  const tail = passes !== undefined && passes % size === 0 ? [] : portableLoop(writer, { ...loop, init: [] });
  return [start, { head: `if (${test})`, body: [...hoisted, blocks] }, ...tail];
}
