/** What every reader gives: the shape of a file's numbers, and a way to read them a column at a time. */
import { UsageError } from "../../compiler/errors.js";
import { column, partsOf, zeros, type Matrix } from "../math/matrix.js";
import { checkNumbers } from "./limits.js";

export interface Table {
  readonly rows: number;
  readonly columns: number;
  readonly complex: boolean;
  readonly sampleRate?: number;
  /** The columns' names, from a header. */
  readonly names?: readonly string[];
  /** Column `n`, counted from 0, in blocks of any size. */
  blocks(n: number): Iterable<Float64Array>;
  /** Every column at once, where that is faster than one after another. */
  fill?(matrix: Matrix): void;
}

/** Elements in a block. */
export const BLOCK = 65536;

export function tableOf(matrix: Matrix): Table {
  const { rows, columns, complex, data } = matrix;
  return {
    rows,
    columns,
    complex,
    blocks: (n) => [column(matrix, n)],
    fill: (target) => target.data.set(data),
  };
}

/** The rows and columns of an array. Beyond two, dimensions of length 1 are dropped. */
export function shapeOf(dimensions: readonly number[]): [number, number] {
  const kept = dimensions.length > 2 ? dimensions.filter((length) => length !== 1) : dimensions;
  if (dimensions.includes(0))
    throw new UsageError(`it holds no numbers: its shape is ${dimensions.join("×")}. Save it again.`);
  if (kept.length > 2)
    throw new UsageError(`its shape is ${dimensions.join("×")}. Reshape it to a vector or a matrix.`);
  return [kept[0] ?? 1, kept[1] ?? 1];
}

/** `place` gives the row and column, from 0, of an element of `values`. */
export function checkFinite(
  values: Float64Array,
  complex: boolean,
  place: (element: number) => [number, number],
): void {
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) continue;
    const [row, n] = place(complex ? i >> 1 : i);
    throw new UsageError(`row ${row + 1}, column ${n + 1} is ${values[i]}. Replace or remove it.`);
  }
}

export function gather(blocks: Iterable<Float64Array>, target: Float64Array): void {
  let at = 0;
  for (const block of blocks) {
    target.set(block, at);
    at += block.length;
  }
}

export function load(table: Table): Matrix {
  const { rows, columns, complex } = table;
  checkNumbers(rows, columns, complex);
  const matrix = zeros(rows, columns, complex);
  if (table.fill) table.fill(matrix);
  else for (let n = 0; n < columns; n++) gather(table.blocks(n), column(matrix, n));
  checkFinite(matrix.data, complex, (element) => [element % rows, Math.floor(element / rows)]);
  return matrix;
}

/** One column, chosen by its name or by its number from 1. */
export function selectColumn(table: Table, choice: string | number): Table {
  const { rows, columns, complex, sampleRate, names = [] } = table;
  const matches = names.flatMap((name, n) => (name === choice ? [n] : []));
  const n = matches.length === 1 ? matches[0] : Number(choice) - 1;
  if (!Number.isInteger(n) || n < 0 || n >= columns)
    throw new UsageError(
      `it has ${matches.length > 1 ? "more than one" : "no"} channel or column "${choice}". ` +
        `Choose ${columns > 1 ? `from 1 to ${columns}` : "1"}${names.length > 0 ? `, or one of: ${names.slice(0, 20).join(", ")}` : ""}.`,
    );
  function* blocks(): Iterable<Float64Array> {
    let row = 0;
    for (const block of table.blocks(n)) {
      checkFinite(block, complex, (element) => [row + element, n]);
      row += block.length / partsOf(table);
      yield block;
    }
  }
  return { rows, columns: 1, complex, sampleRate, blocks };
}
