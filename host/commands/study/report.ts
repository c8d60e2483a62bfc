/** The files that a study writes. The HTML report is one file, with no scripts and nothing to fetch. */
import { extname } from "node:path";
import { UsageError } from "../../../compiler/errors.js";
import { drawChart, stacked } from "../../charts/chart.js";
import { chartsOf } from "./charts.js";
import type { Study } from "./study.js";
import { cellsOf, conditionsOf, studyCsv } from "./tables.js";

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
h2 { font-size: 1.15rem; margin-top: 2.5rem }
svg { max-width: 100%; height: auto; margin: 0 1rem 1rem 0; vertical-align: top }
.figures { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap }
th, td { padding: 0.1rem 0.6rem; text-align: right }
th:nth-child(-n + 3), td:nth-child(-n + 3) { text-align: left }
tr:has(td:first-child:not(:empty)) { border-top: 1px solid #ccc }`;

const escaped = (text: string): string =>
  text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

async function section(study: Study): Promise<string> {
  const [heading, ...body] = cellsOf(study.rows);
  const line = (tag: string, cells: string[]): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escaped(cell)}</${tag}>`).join("")}</tr>`;
  const charts = [];
  for (const chart of chartsOf(study)) charts.push(await drawChart(chart));
  return `<h2>${escaped(study.title)}</h2>
<p>${escaped(conditionsOf(study))}</p>
${charts.join("\n")}
<div class="figures"><table>
${[line("th", heading), ...body.map((cells) => line("td", cells))].join("\n")}
</table></div>`;
}

async function studyHtml(studies: readonly Study[]): Promise<string> {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>shiftadd study</title>
<style>${STYLE}
</style>
<h1>shiftadd study</h1>
<p>The error is ‖estimate − truth‖² / ‖truth‖², averaged over the trials; ± is its sampling error. “Integer” is the kernel
as it runs on a device, and “float” the same algorithm in float64. The oracle is told the true support.</p>
${(await Promise.all(studies.map(section))).join("\n")}
</html>
`;
}

type Writer = (studies: readonly Study[]) => string | Promise<string>;

const WRITERS = new Map<string, Writer>([
  [".csv", studyCsv],
  [".json", (studies) => `${JSON.stringify({ studies }, null, 2)}\n`],
  [".html", studyHtml],
  [".svg", (studies) => drawChart(stacked(studies.map((study) => chartsOf(study)[0])))],
]);

export function writerFor(path: string): Writer {
  const writer = WRITERS.get(extname(path).toLowerCase());
  if (!writer)
    throw new UsageError(`Cannot write a study as ${path}. Use one of: ${[...WRITERS.keys()].join(", ")}.`);
  return writer;
}

/** The contents of the file `path`, whose extension picks CSV, JSON, the HTML report or the main charts as SVG. */
export async function formatStudies(studies: readonly Study[], path: string): Promise<string> {
  return writerFor(path)(studies);
}
