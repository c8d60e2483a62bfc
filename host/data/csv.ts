/** Comma-separated numbers, with an optional header. A complex one is written as 1+2j. */
import { parse } from "csv-parse/sync";
import { UsageError } from "../../compiler/errors.js";
import { partsOf, zeros, type Matrix } from "../numeric/matrix.js";

const REAL = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?`;
const NUMBER = new RegExp(String.raw`^\(?([-+]?${REAL})(?:([-+]${REAL})[ij])?\)?$`, "i");

export function readCsv(bytes: Buffer): Matrix {
  const records: string[][] = parse(bytes, { bom: true, trim: true, skip_empty_lines: true });
  const first = records[0]?.some((cell) => NUMBER.test(cell)) ? 0 : 1;
  const cells = records.slice(first).map((record, row) =>
    record.map((cell, n) => {
      const match = NUMBER.exec(cell);
      if (!match)
        throw new UsageError(
          `row ${first + row + 1}, column ${n + 1} is "${cell}", which is not a finite number. Replace it.`,
        );
      return match;
    }),
  );
  const matrix = zeros(
    cells.length,
    cells[0]?.length ?? 0,
    cells.some((record) => record.some((match) => match[2])),
  );
  const parts = partsOf(matrix);
  cells.forEach((record, row) =>
    record.forEach(([, re, im = "0"], n) =>
      matrix.data.set([Number(re), Number(im)].slice(0, parts), (n * matrix.rows + row) * parts),
    ),
  );
  return matrix;
}

export function writeCsv({ rows, columns, complex, data }: Matrix): string {
  const cell = (at: number): string =>
    complex ? `${data[2 * at]}${data[2 * at + 1] < 0 ? "" : "+"}${data[2 * at + 1]}j` : String(data[at]);
  return Array.from(
    { length: rows },
    (_, row) => `${Array.from({ length: columns }, (__, n) => cell(n * rows + row)).join(",")}\n`,
  ).join("");
}
