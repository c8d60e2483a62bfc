/** Plain-text tables for the terminal. */

/** Columns of numbers are aligned to the right. */
export function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const all = [header, ...rows];
  const widths = header.map((_, i) => Math.max(...all.map((row) => row[i].length)));
  const isNumeric = header.map((_, i) =>
    rows.every((row) => /^(-?[\d,.]+\S{0,3}|unbounded|-)?$/.test(row[i])),
  );
  const line = (row: readonly string[]): string =>
    row.map((cell, i) => (isNumeric[i] ? cell.padStart(widths[i]) : cell.padEnd(widths[i]))).join("  ");
  return all.map((row) => line(row).trimEnd()).join("\n");
}
