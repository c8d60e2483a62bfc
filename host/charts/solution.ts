/** The plot of `solve`: the solution of each of the first problems. */
import { column, supportOf, type Matrix } from "../math/matrix.js";
import { drawChart, stacked } from "./chart.js";
import { stems } from "./stems.js";

const MOST_PANELS = 6;

/** Gives SVG. Each column of `x` is one solution. */
export function plotSolution(x: Matrix): Promise<string> {
  const panels = Array.from({ length: Math.min(x.columns, MOST_PANELS) }, (_, i) => ({
    ...stems(column(x, i), x.complex, "x", "Element"),
    title: `${x.columns > 1 ? `Problem ${i + 1} of ${x.columns}: ` : ""}${supportOf(column(x, i), x.complex).length} nonzero of ${x.rows}`,
  }));
  return drawChart(stacked(panels));
}
