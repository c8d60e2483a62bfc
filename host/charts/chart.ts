/** Draws vega-lite charts as SVG, with no browser. The libraries are loaded only when one is drawn. */
import { extname } from "node:path";
import type { TopLevelSpec } from "vega-lite";
import { UsageError } from "../../compiler/errors.js";
import { checkDestination } from "../files/output.js";

export type Chart = TopLevelSpec;

/** Okabe and Ito's, which colour-blind readers can tell apart, and two more. */
export const COLOURS = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#7f7f7f",
  "#6a3d9a",
  "#8c564b",
];

export interface Quantity {
  readonly field: string;
  readonly title: string;
  readonly type: "quantitative";
  readonly scale: object;
  readonly axis?: object;
}

/** An axis of numbers, which need not start at zero. */
export function quantity(field: string, title: string, scale: object = {}): Quantity {
  return {
    field,
    title,
    type: "quantitative",
    scale: { ...(!("type" in scale) && { zero: false }), ...scale },
  };
}

const CONFIG = {
  background: "white",
  font: "Helvetica, Arial, sans-serif",
  padding: 10,
  view: { continuousWidth: 380, continuousHeight: 250 },
  range: { category: COLOURS },
  axis: {
    labelFontSize: 11,
    titleFontSize: 12,
    titleFontWeight: "normal",
    gridColor: "#eee",
    labelLimit: 300,
  },
  header: { labelFontSize: 12, labelFontWeight: "bold" },
  legend: { labelFontSize: 12, symbolStrokeWidth: 2 },
  title: { fontSize: 12 },
  // Descriptions of every point would make up most of the file.
  aria: false,
} as const;

export async function drawChart(chart: Chart): Promise<string> {
  const [{ parse, View }, { compile }] = await Promise.all([import("vega"), import("vega-lite")]);
  const view = new View(parse(compile({ ...chart, config: CONFIG }).spec), { renderer: "none" });
  try {
    return `${await view.toSVG()}\n`;
  } finally {
    view.finalize();
  }
}

/** Refuses a path for a plot, before any work is done. */
export function checkPlotPath(path: string): void {
  if (extname(path).toLowerCase() !== ".svg")
    throw new UsageError(`A plot is SVG, so it cannot go to ${path}. End its name with .svg.`);
  checkDestination(path);
}

/** One above another, each with legends of its own. */
export function stacked(charts: readonly Chart[]): Chart {
  const scale = { color: "independent", strokeDash: "independent", shape: "independent" };
  return { vconcat: charts, resolve: { scale } } as Chart;
}
