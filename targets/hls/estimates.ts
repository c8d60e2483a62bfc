/** What a design will need, as far as the source shows. Only synthesis can say what it does need. */
import { productsOf } from "../../compiler/analysis/cost.js";
import type { Cell, Expr, Stmt } from "../../compiler/ir.js";
import { locate } from "../../compiler/locate.js";
import { widthOf } from "../../compiler/range.js";
import { blocksOf, expressionsOf, isStorage, subexpressions } from "../../compiler/walk.js";
import { storedWord } from "../../compiler/words.js";
import { wordsOf } from "./build.js";
import type { Design } from "./design.js";
import { isDivider } from "./loops.js";
import type { PortKind } from "./ports.js";
import { bitsOf } from "./widths.js";

export interface MemoryEstimate {
  readonly name: string;
  readonly kind: "ram" | "rom" | "buffer";
  readonly words: number;
  /** Of one word. */
  readonly bits: number;
  readonly banks: number;
}

export interface LoopEstimate {
  readonly function: string;
  readonly line: number;
  /** The most passes, or null if there is no static bound. */
  readonly passes: number | null;
  /** Vitis is told to pipeline these. */
  readonly inner: boolean;
  readonly lanes: number;
}

export interface Estimates {
  readonly ports: readonly {
    readonly name: string;
    readonly kind: PortKind;
    readonly type: string;
    readonly words: number;
  }[];
  readonly memories: readonly MemoryEstimate[];
  readonly memoryBits: number;
  /** State that is not an array. */
  readonly registerBits: number;
  /** Each product of two variables in the source, once for each lane. A tool may share one, or copy a function. */
  readonly multipliers: number;
  /** The same by their operands' widths, such as "16x16". */
  readonly multiplierSizes: Readonly<Record<string, number>>;
  /** Products with a constant other than a power of two. A tool builds each from adders or a multiplier. */
  readonly constantMultipliers: number;
  readonly dividers: number;
  readonly loops: readonly LoopEstimate[];
}

/** Each expression, repeated for every lane of the loop that it is in. */
function operators(design: Design, block: readonly Stmt[], lanes = 1): Expr[] {
  return block.flatMap((stmt) => [
    ...expressionsOf(stmt).flatMap((expr) =>
      subexpressions(expr).flatMap((part) => Array<Expr>(lanes).fill(part)),
    ),
    ...blocksOf(stmt).flatMap((inner) =>
      operators(
        design,
        inner,
        stmt.kind === "loop" && inner === stmt.body ? design.loops.get(stmt)!.lanes : lanes,
      ),
    ),
  ]);
}

export function estimatesOf(design: Design): Estimates {
  const { state, tables, buffers, banks, functions } = design;
  const locals = functions.flatMap(({ scratch = [] }) => scratch);
  const memories = [...state.filter(isStorage), ...locals, ...tables, ...buffers].map(
    (array): MemoryEstimate => ({
      name: array.name,
      kind: array.kind === "argument" ? "buffer" : array.kind === "table" ? "rom" : "ram",
      words: wordsOf(array),
      bits: array.kind === "argument" ? 8 * storedWord(array).bytes : bitsOf(array),
      banks: Math.min(wordsOf(array), banks.get(array) ?? 1),
    }),
  );
  const all = functions.flatMap(({ body }) => operators(design, body));
  const products = all.flatMap(productsOf);
  const variable = products.filter((factors) => factors.every(({ kind }) => kind !== "const"));
  const multiplierSizes: Record<string, number> = {};
  for (const factors of variable) {
    const size = factors
      .map(({ range }) => widthOf(range!).bits)
      .sort((a, b) => b - a)
      .join("x");
    multiplierSizes[size] = (multiplierSizes[size] ?? 0) + 1;
  }
  return {
    ports: design.ports.map(({ name, kind, type, words }) => ({ name, kind, type: type.name, words })),
    memories,
    memoryBits: memories.reduce((sum, { words, bits }) => sum + words * bits, 0),
    registerBits: state.reduce((sum, cell: Cell) => sum + (isStorage(cell) ? 0 : bitsOf(cell)), 0),
    multipliers: variable.length,
    multiplierSizes,
    constantMultipliers: products.length - variable.length,
    dividers: all.filter(isDivider).length,
    loops: [...design.loops].map(([{ span, trips }, { func, isInner, lanes }]) => ({
      function: func.name,
      line: locate(span).line,
      passes: Number.isFinite(trips) ? trips! : null,
      inner: isInner,
      lanes,
    })),
  };
}
