/** Loops with so many sums that the order of their work decides whether they stay in registers. */
import type { Stmt } from "../../../compiler/ir.js";
import { sureLoads, type Addend, type Reduction, type StraightLoop } from "../../../compiler/loops/unroll.js";
import { fits, INT32 } from "../../../compiler/range.js";
import { pinned, type Cursors } from "../cursors.js";
import { writeBlock } from "../statements.js";
import type { CStmt } from "../syntax.js";
import type { FunctionWriter } from "../writer.js";

/** Whether the loop does nothing but add to several wrapping locals. Each may hold any word, so also a part of a sum. */
export function isCrowded({ rest, reductions }: StraightLoop): boolean {
  const isNarrow = ({ total, wraps }: Reduction): boolean =>
    total.kind === "local" && wraps && fits(INT32, total.range!);
  return rest.length === 0 && reductions.length >= 4 && reductions.every(isNarrow);
}

/** Pass `at`, one addend at a time. Left to themselves, the compilers form all the products first, and spill them. */
export function crowdedPass(
  writer: FunctionWriter,
  { reductions }: StraightLoop,
  cursors: Cursors,
  at: number,
  add: (sum: Reduction, addend: Addend) => Stmt,
): CStmt[] {
  const names = new Map<string, string>();
  // Clang would load an element again after each pin, unless it has a name.
  const named = ({ expr }: Addend): CStmt[] =>
    sureLoads(expr).flatMap((load) => {
      const { text, type } = writer.term(load);
      const isNew = !names.has(text);
      if (isNew) names.set(text, writer.fresh("element"));
      writer.overrides.set(load, { text: names.get(text)!, type });
      return isNew ? [`const ${type.name} ${names.get(text)} = ${text};`] : [];
    });
  const steps = reductions.flatMap((sum) =>
    cursors
      .addends(sum.addends, at, at + 1)
      .flatMap((addend) => [
        ...named(addend),
        ...writeBlock(writer, [add(sum, addend)]),
        pinned(writer.place(sum.total)),
      ]),
  );
  return [...steps, ...cursors.moving().map(({ name }) => pinned(name))];
}
