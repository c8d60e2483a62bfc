/** Adds the reset command. It comes last, so that it clears each bank by itself and adds no port to a memory. */
import type { Cell, Func, Stmt, Storage } from "../../compiler/ir.js";
import { isExact, rangeOfValues } from "../../compiler/range.js";
import { isStorage } from "../../compiler/walk.js";
import { element, fill, freshId, number, procedure } from "./build.js";
import type { Design } from "./design.js";
import { planLoops } from "./loops.js";

/** Also adds to `tables` the first values that are not all alike. */
function resetOf(state: readonly Cell[], tables: Storage[]): Func {
  const body = state.flatMap((cell): Stmt[] => {
    const { span } = cell;
    if (!isStorage(cell)) return [{ kind: "assign", scalar: cell, value: number(cell.initial!, span), span }];
    if (cell.length === 0) return [];
    const range = rangeOfValues(cell.data!);
    if (isExact(range)) return [fill(cell, () => number(range.lo, span))];
    const table: Storage = {
      ...cell,
      id: freshId(),
      kind: "table",
      name: `${cell.name}_initial`,
      range,
      written: false,
      doc: undefined,
    };
    tables.push(table);
    return [fill(cell, (i) => element(table, i))];
  });
  return {
    ...procedure("reset_state", [], body, state[0].span),
    doc: "Gives the state the values that the constructor left.",
  };
}

export function withReset(design: Design): Design {
  if (design.state.length === 0) return design;
  const tables = [...design.tables];
  const reset = resetOf(design.state, tables);
  const loops = new Map([...design.loops, ...planLoops([reset], 1, () => false).loops]);
  return { ...design, reset, tables, loops, functions: [...design.functions, reset] };
}
