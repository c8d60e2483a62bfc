/** Tables, the state struct, and the function that gives the state its first values. */
import type { Cell } from "../../compiler/ir.js";
import { formatRange, isExact, rangeOfValues } from "../../compiler/range.js";
import { isStorage } from "../../compiler/walk.js";
import { heldBy } from "../../compiler/words.js";
import type { CModule } from "./module.js";
import { comment, rows, type CStmt } from "./syntax.js";
import { literalText } from "./terms.js";

/** C has no empty arrays. */
const sizeOf = (length: number): number => Math.max(1, length);

export function staticArray(type: string, name: string, values: ArrayLike<number>, isConst = true): CStmt {
  const items = values.length > 0 ? Array.from(values, literalText) : ["0"];
  return {
    head: `static ${isConst ? "const " : ""}${type} ${name}[${sizeOf(values.length)}] =`,
    body: rows(items),
    tail: ";",
  };
}

export function writeTables(module: CModule): CStmt[] {
  return module.program.tables.flatMap((table) => [
    ...comment(table.doc),
    staticArray(module.typeOf(table).name, module.places.get(table)!, table.data!),
    "",
  ]);
}

export function writeStateType(module: CModule): CStmt[] {
  const { program, api } = module;
  if (!api.stateType) return [];
  // Scalars come first, where short offsets reach them, and wide members before narrow ones, to avoid padding.
  const rank = (cell: Cell): number =>
    Number(isStorage(cell)) * 16 - api.kernel.state[program.state.indexOf(cell)].word.bytes;
  const members = program.state
    .toSorted((a, b) => rank(a) - rank(b))
    .flatMap((cell) => {
      const size = isStorage(cell) ? `[${sizeOf(cell.length as number)}]` : "";
      const name = api.members[program.state.indexOf(cell)];
      return [
        ...comment(cell.doc),
        `${module.typeOf(cell).name} ${name}${size}; /* ${formatRange(heldBy(cell))} */`,
      ];
    });
  return [
    {
      comment: `All that changes. The caller owns it, and calls ${api.init} on it first; only these functions may write it.`,
    },
    { head: `typedef struct ${api.stateType}`, body: members, tail: ` ${api.stateType};` },
    "",
  ];
}

export function writeInit(module: CModule): CStmt[] {
  const { program, api } = module;
  if (!api.init) return [];
  const tables: CStmt[] = [];
  const body = program.state.flatMap((cell): CStmt[] => {
    const place = module.places.get(cell)!;
    if (!isStorage(cell)) return [`${place} = ${literalText(cell.initial!)};`];
    if (cell.length === 0) return [`${place}[0] = 0;`];
    const values = rangeOfValues(cell.data!);
    const table = isExact(values) ? undefined : api.global(`${cell.name}_initial`);
    if (table) tables.push(staticArray(module.typeOf(cell).name, table, cell.data!), "");
    return [
      {
        head: `for (int32_t i = 0; i < ${cell.length}; i++)`,
        body: [`${place}[i] = ${table ? `${table}[i]` : literalText(values.lo)};`],
      },
    ];
  });
  return [...tables, { head: `void ${api.init}(${api.stateType} *state)`, body }, ""];
}
