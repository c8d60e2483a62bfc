/** Finds what separates the cells of a text file, and cuts lines there. */
import { parse } from "csv-parse/sync";
import { UsageError } from "../../../compiler/errors.js";
import type { Line } from "./lines.js";
import { isWord } from "./numbers.js";

/** A space stands for any run of spaces and tabs. */
export type Separator = string;

/** The line that spreadsheets take as a file's own word on its separator. */
export const DECLARATION = /^"?sep=([,;\t| ])"?\s*$/i;

const DECIMAL_COMMA = /^\s*[-+−]?\d+(?:,(\d+)(?:e[-+]?\d+)?)?\s*$/i;

const COMPLEX_FRACTION = /^\s*\(?[-+]?\d+,\d+(?:e[-+]?\d+)? ?[-+] ?\d+,\d+(?:e[-+]?\d+)?[ij]\)?\s*$/i;

/** Lines such as "1,5" are two integers, unless they hold something that no one writes as an integer. */
function isColumnOfFractions(data: readonly Line[], above: Line | undefined): boolean {
  if (data.some(({ text }) => COMPLEX_FRACTION.test(text))) return true;
  if (!data.every(({ text }) => DECIMAL_COMMA.test(text))) return false;
  if (above?.text.includes(",")) return false;
  if (data.some(({ text }) => /,0\d|[-−]0,/.test(text))) return true;
  const fractions = data.map(({ text }) => DECIMAL_COMMA.exec(text)![1] ?? "");
  const areLong = fractions.filter((digits) => digits.length > 5).length > data.length / 2;
  const hasOneHeading = above !== undefined && !fractions.includes("0");
  if (!areLong && !hasOneHeading && !fractions.includes("")) return false;
  const { number, text } = data[fractions.findIndex(Boolean)];
  const lone = data[fractions.indexOf("")];
  throw new UsageError(
    `row ${number} is "${text.trim().slice(0, 40)}", which may be one number or two${lone ? `, and row ${lone.number} has one cell` : ""}. ` +
      `Add the first line "sep=;" for decimal commas, or "sep=," for two columns.`,
  );
}

export function findSeparator(sample: readonly Line[]): Separator {
  const declared = DECLARATION.exec(sample[0].text);
  if (declared) return declared[1];
  const numeric = sample.filter(
    ({ text }) =>
      !text.split(/[\s,;|"]+/, 64).some((cell) => (cell.length > 1 ? isWord(cell) : /[^-−+\d]/.test(cell))),
  );
  const data = numeric.length > 0 ? numeric : sample.slice(-1);
  const bare = data.map(({ text }) => text.slice(0, 4096).replace(/"[^"]*"/g, "0"));
  const has = (pattern: RegExp): boolean => bare.some((text) => pattern.test(text));
  if (has(/;/)) return ";";
  if (has(/\|/)) return "|";
  const hasGap = has(/[\dij)][ \t]+[-−+(]?[.\d]/) && !has(/,[ \t]|[ \t],/);
  if (has(/,/) && !hasGap) return isColumnOfFractions(data, sample[sample.indexOf(data[0]) - 1]) ? ";" : ",";
  return has(/\t/) && !has(/\d +[-−]?\d+(?:[.e]|$)/) ? "\t" : " ";
}

export function cellsOf({ number, text }: Line, separator: Separator): string[] {
  const isSpace = separator === " ";
  // MATLAB displays a complex number with spaces round its sign.
  const line = isSpace
    ? text
        .trim()
        .replace(/[ \t]+/g, " ")
        .replace(/ ([-+]) (?=[\d.][^ ]*[ij]\b)/g, "$1")
    : text;
  if (!line.includes('"')) return line.split(separator).map((cell) => cell.trim());
  try {
    const records: string[][] = parse(line, {
      delimiter: separator,
      relax_quotes: true,
      ltrim: !isSpace && separator !== "\t",
    });
    return records[0].map((cell) => cell.trim());
  } catch {
    throw new UsageError(`row ${number} has a quote out of place. Remove it.`);
  }
}
