/** What `tune` shows: the values that it chose and the trade-off around them, as text and as a chart. */
import { COLOURS, drawChart, quantity, type Chart } from "../../charts/chart.js";
import { formatOverflows } from "../../engines/counting.js";
import { table } from "../../charts/table.js";
import type { Sweep } from "./search.js";
import type { Tuning } from "./tune.js";

/** Values shown on each side of the chosen one. */
const NEIGHBOURS = 3;

const inDecibels = (loss: number): string => (Math.abs(loss) < 0.005 ? 0 : loss).toFixed(2);

function sweepLine({ name, points }: Sweep, chosen: number | undefined): string[] {
  const at = points.findLastIndex(({ value }) => value <= (chosen ?? Infinity));
  const near = points.slice(Math.max(0, at - NEIGHBOURS), at + NEIGHBOURS + 1);
  return [
    name,
    String(chosen ?? "default"),
    near.map(({ value, loss }) => `${value}: ${inDecibels(loss)}`).join("   "),
  ];
}

function saturationText({ saturated, saturation }: Tuning): string {
  const lines = [
    ...(saturated ? ["The result reached the end of its word. It needs more headroom."] : []),
    ...(saturation.length > 0 ? ["Saturation on this data:", formatOverflows(saturation)] : []),
  ];
  return lines.join("\n") || "Nothing saturated on this data.";
}

export function tuningText(tuning: Tuning): string {
  const { ok, kernel, tuned, loss, maxLoss, measure, sweeps } = tuning;
  return [
    ok
      ? `${kernel} loses ${inDecibels(loss)} dB against float, within the ${maxLoss} dB allowed.`
      : `${kernel} loses ${inDecibels(loss)} dB against float at best, which is over ${maxLoss} dB. Raise --max-loss, or try another kernel.`,
    `The loss is ${measure}.`,
    "",
    table(
      ["parameter", "chosen", "value: loss in dB, with only this one lowered"],
      sweeps.map((sweep) => sweepLine(sweep, tuned[sweep.name])),
    ),
    "",
    saturationText(tuning),
  ].join("\n");
}

function sweepChart({ name, kind, points }: Sweep, chosen: number | undefined, maxLoss: number): object {
  const isWord = kind === "word";
  const x = quantity("value", isWord ? `${name}, bits` : name, {
    nice: false,
    ...(!isWord && { type: "log", base: 2 }),
  });
  const y = quantity("loss", "Loss against float, dB", {
    type: "symlog",
    constant: 0.5,
    nice: false,
    padding: 8,
  });
  return {
    width: 260,
    height: 200,
    data: { values: points },
    layer: [
      {
        mark: { type: "line", point: true },
        encoding: {
          x: { ...x, axis: { format: "d", tickMinStep: 1 } },
          y: {
            ...y,
            axis: { values: [-10, -3, -1, 0, 0.5, 1, 3, 10, 30], tickCount: 50, labelExpr: "datum.value" },
          },
        },
      },
      {
        data: { values: [{ loss: maxLoss }] },
        mark: { type: "rule", strokeDash: [4, 3], color: "#555" },
        encoding: { y },
      },
      {
        data: { values: points.filter(({ value }) => value === chosen) },
        mark: { type: "point", size: 160, color: COLOURS[1] },
        encoding: { x, y },
      },
    ],
  };
}

/** Gives SVG. */
export function plotTuning({ kernel, sweeps, tuned, maxLoss }: Tuning): Promise<string> {
  return drawChart({
    title: `${kernel}: each parameter lowered alone. A ring marks the value chosen, and the dashed line the limit.`,
    columns: 2,
    concat: sweeps.map((sweep) => sweepChart(sweep, tuned[sweep.name], maxLoss)),
  } as Chart);
}
