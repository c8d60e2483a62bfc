/** Writes numbers as text, with the digits that read back exactly. MATLAB and NumPy both read 1+2j. */
import type { Matrix } from "../../math/matrix.js";
import type { SignalEncoder, SignalShape } from "../signal.js";
import { BLOCK } from "../table.js";

export function* writeText({ rows, columns, complex, data }: Matrix, separator: string): Iterable<string> {
  const cell = (at: number): string =>
    complex ? `${data[2 * at]}${data[2 * at + 1] < 0 ? "" : "+"}${data[2 * at + 1]}j` : String(data[at]);
  let text = "";
  for (let row = 0; row < rows; row++) {
    for (let n = 0; n < columns; n++) {
      const value = cell(n * rows + row);
      // "3,141592" could be one number with a decimal comma, and a first row "0,1,2" a heading.
      const needsPoint = n === 0 && /^-?\d+$/.test(value) && (columns === 2 || (columns > 2 && row === 0));
      text += `${value}${needsPoint ? ".0" : ""}${n + 1 < columns ? separator : "\n"}`;
    }
    if (text.length < BLOCK) continue;
    yield text;
    text = "";
  }
  yield text;
}

export const textEncoder = ({ complex }: SignalShape): SignalEncoder => ({
  header: "",
  block: (data) =>
    [...writeText({ rows: data.length / (complex ? 2 : 1), columns: 1, complex, data }, "")].join(""),
});
