/** Finds the table in the first lines of a text file: below any titles and headings, and beside any row labels. */
import { UsageError } from "../../../compiler/errors.js";
import type { Line } from "./lines.js";
import { isWord } from "./numbers.js";
import { cellsOf, DECLARATION, findSeparator, type Separator } from "./separator.js";

export interface TextLayout {
  readonly separator: Separator;
  /** The number of the first line of numbers. */
  readonly firstLine: number;
  /** The cells that hold numbers: `columns` of them, from `firstCell`. */
  readonly firstCell: number;
  readonly columns: number;
  /** Whether the cell before those is a label. The rest are empty. */
  readonly isLabelled: boolean;
  readonly names?: readonly string[];
  /** Some of the numbers, as text. */
  readonly sample: readonly string[];
}

const filled = (cells: readonly string[]): string[] => cells.filter(Boolean);
const countsFrom = (first: number, cells: readonly string[]): boolean =>
  cells.every((cell, i) => cell === String(first + i));

/** pandas and R write a column of row labels, and leave its heading empty. */
function hasRowLabels([heading, ...rows]: readonly string[][]): boolean {
  if (rows.length === 0 || heading[0] !== "" || heading.length !== rows[0].length) return false;
  const names = heading.slice(1);
  const labels = rows.map(([label]) => label);
  const areNames = names.every((name) => name !== "" && isWord(name));
  const areLabels = labels.every((label) => label !== "" && isWord(label));
  return (areNames || countsFrom(0, names)) && (areLabels || countsFrom(0, labels) || countsFrom(1, labels));
}

/** A title or a heading. A row of numbers with a stray word in it is neither, and so is refused later. */
function isAbove(cells: readonly string[], width: number, separator: Separator): boolean {
  const words = filled(cells).filter(isWord).length;
  const numbers = filled(cells).length - words;
  if (words === 0 || numbers === 0) return numbers === 0;
  return words + numbers !== width || (separator === " " && words > numbers);
}

/** Without its index, pandas heads the columns 0, 1, 2 and so on, which look like data. */
function refuseNumberedHeading(number: number, [first, second]: readonly string[][]): void {
  if (first.length > 2 && countsFrom(0, first) && second?.every((cell) => /[.,]/.test(cell)))
    throw new UsageError(
      `row ${number} counts 0, 1, 2…, so it may be a heading. If it is, remove it. If it is data, write its 0 as 0.0.`,
    );
}

export function findLayout(opening: readonly Line[]): TextLayout {
  const lines = opening.filter(({ text }) => !DECLARATION.test(text));
  if (lines.length === 0) throw new UsageError("it holds no numbers. Save it again.");
  const separator = findSeparator(opening);
  const rows = lines.map((line) => cellsOf(line, separator));
  const width = filled(rows.at(-1)!).length;
  // Below a heading, a lone "about 1.5" is a faulty number and not a second heading.
  const isAnnotated = (cells: string[], i: number): boolean =>
    i > 0 && width === 1 && /\s-?\d+[.,]\d+$/.test(cells.join(" "));
  const top = rows.findIndex((cells, i) => isAnnotated(cells, i) || !isAbove(cells, width, separator));
  if (top < 0)
    throw new UsageError(
      `it holds no numbers: row ${lines.at(-1)!.number}, column 1 is "${rows.at(-1)![0].slice(0, 40)}". Save it again.`,
    );
  const heading = [top - 1, top].find((at) => at >= 0 && hasRowLabels(rows.slice(at)));
  const first = heading === undefined ? top : heading + 1;
  const body = rows.slice(first);
  if (first === 0) refuseNumberedHeading(lines[0].number, body);

  const isLabelled = heading !== undefined;
  const margin = Math.min(...body.map((cells) => Math.max(0, cells.findIndex(Boolean))));
  const firstCell = isLabelled ? 1 : margin;
  const end = body[0].findLastIndex(Boolean) + 1;
  // A row whose last cells are empty still has as many columns as the row below it fills.
  const last = Math.max(
    end,
    firstCell + 1,
    Math.min(body[0].length, (body[1]?.findLastIndex(Boolean) ?? 0) + 1),
  );
  const names = rows[first - 1]?.slice(firstCell, last);
  return {
    separator,
    firstLine: lines[first].number,
    firstCell,
    columns: last - firstCell,
    isLabelled,
    names: names?.length === last - firstCell ? names : undefined,
    sample: body.flatMap((cells) => cells.slice(firstCell, firstCell + 64)),
  };
}
