/** Reads a table of numbers from text. One pass checks every cell and finds the shape; later passes read. */
import { UsageError } from "../../../compiler/errors.js";
import type { Bytes } from "../bytes.js";
import { checkBytes } from "../limits.js";
import { BLOCK, type Table } from "../table.js";
import { findLayout, type TextLayout } from "./layout.js";
import { linesOf, type Line } from "./lines.js";
import { NumberReader } from "./numbers.js";
import { cellsOf } from "./separator.js";

/** How much of a file its layout is judged from. */
const SAMPLE = { lines: 1000, characters: 2 ** 18 };

function openingLines(bytes: Bytes): Line[] {
  const lines = [];
  let characters = 0;
  for (const line of linesOf(bytes)) {
    lines.push(line);
    characters += line.text.length;
    if (lines.length === SAMPLE.lines || (characters > SAMPLE.characters && lines.length > 3)) break;
  }
  return lines;
}

function checkWidth(line: Line, cells: readonly string[], layout: TextLayout): void {
  const { firstLine, firstCell, columns, isLabelled } = layout;
  const start = isLabelled || firstCell === 0 ? firstCell : Math.min(firstCell, cells.findIndex(Boolean));
  const end = Math.max(cells.findLastIndex(Boolean) + 1, Math.min(cells.length, firstCell + columns));
  if (end - start !== columns || start < firstCell)
    throw new UsageError(
      `row ${line.number} has ${end - start} column${end - start === 1 ? "" : "s"}, but row ${firstLine} has ${columns}. Give every row the same number.`,
    );
}

interface Row {
  /** Real and imaginary parts in turn. The next row overwrites them. */
  readonly values: Float64Array;
  complex: boolean;
}

function* rowsOf(bytes: Bytes, layout: TextLayout): Iterable<Row> {
  const { separator, firstLine, firstCell, columns, sample } = layout;
  const numbers = new NumberReader(sample, separator === ";");
  const row = { values: new Float64Array(2 * columns), complex: false };
  for (const line of linesOf(bytes)) {
    if (line.number < firstLine) continue;
    const cells = cellsOf(line, separator);
    if (cells.length > 1 && !cells.some(Boolean)) continue;
    checkWidth(line, cells, layout);
    for (let n = 0; n < columns; n++) {
      const cell = cells[firstCell + n];
      const value = numbers.read(cell);
      if (typeof value === "string")
        throw new UsageError(
          `row ${line.number}, column ${firstCell + n + 1} is ${cell ? JSON.stringify(cell.slice(0, 40)) : "empty"}. ${value}.`,
        );
      row.values[2 * n] = value;
      row.values[2 * n + 1] = numbers.imaginary ?? 0;
      row.complex ||= numbers.imaginary !== undefined;
    }
    yield row;
  }
}

export function openText(bytes: Bytes): Table {
  checkBytes(bytes.size);
  const layout = findLayout(openingLines(bytes));
  const { columns, names } = layout;
  let rows = 0;
  let complex = false;
  for (const row of rowsOf(bytes, layout)) {
    rows++;
    complex = row.complex;
  }
  const parts = complex ? 2 : 1;
  return {
    rows,
    columns,
    complex,
    names,
    *blocks(n) {
      let block: number[] = [];
      for (const { values } of rowsOf(bytes, layout)) {
        for (let part = 0; part < parts; part++) block.push(values[2 * n + part]);
        if (block.length < BLOCK) continue;
        yield Float64Array.from(block);
        block = [];
      }
      if (block.length > 0) yield Float64Array.from(block);
    },
    fill({ data }) {
      let row = 0;
      for (const { values } of rowsOf(bytes, layout)) {
        for (let n = 0; n < columns; n++)
          for (let part = 0; part < parts; part++)
            data[(n * rows + row) * parts + part] = values[2 * n + part];
        row++;
      }
    },
  };
}
