import { UsageError } from "../../../compiler/errors.js";
import { addMatrix, checkWritable, readMatrix } from "../../files/index.js";
import { Outputs } from "../../files/output.js";
import { checkPlotPath } from "../../charts/chart.js";
import { plotSolution } from "../../charts/solution.js";
import { solve, type Solution } from "../../commands/solve.js";
import { command, CONFIG, kernelAndSettings, note, numeric, required, SET, text } from "../command.js";

const ADVICE = {
  converged: undefined,
  "budget spent": "raise --set maxUpdates, or maxStages if the kernel has it",
  "support full": "raise --sigma or --set maxSupport",
  saturated: "raise --set headroom",
};

/** One value, or the least and the greatest. */
function span(values: readonly number[]): string {
  const sorted = values.toSorted((a, b) => a - b).map((value) => String(Number(value.toPrecision(3))));
  return [...new Set([sorted[0], sorted.at(-1)])].join(" to ");
}

function summarise({ problems }: Solution): string {
  const statuses = Object.entries(ADVICE).flatMap(([status, advice]) => {
    const count = problems.filter((problem) => problem.status === status).length;
    return count > 0
      ? [`${problems.length > 1 ? `${count} ` : ""}${status}${advice ? ` (${advice})` : ""}`]
      : [];
  });
  return `${statuses.join(", ")}; ${span(problems.map(({ support }) => support))} nonzero`;
}

function readWeights(file: string): Float64Array {
  const { rows, columns, complex, data } = readMatrix(file);
  if (complex || Math.min(rows, columns) > 1)
    throw new UsageError(`${file} must hold the weights as one row or one column of real numbers.`);
  return data;
}

export const solveCommand = command({
  usage: "solve [kernel]",
  describe: "Find a sparse x with y ≈ Ax, for each column of y",
  options: {
    matrix: required("The file of A"),
    measurements: required("The file of y"),
    out: required("The file to write x to"),
    sigma: numeric("sigma", "The noise's standard deviation. Estimated if not given"),
    lambda: numeric("lambda", "The weight of the penalty, in place of --sigma"),
    weights: text("For an ℓ1 kernel: a file with each column's weight in the penalty"),
    warm: { type: "boolean", describe: "Start each column of y from the solution of the one before" },
    engine: text("node (the default), wasm or c. All write the same file"),
    set: SET,
    config: CONFIG,
    plot: text("An .svg file to draw x in"),
  },
  async run({ out, plot, sigma, lambda, warm, engine, ...args }) {
    checkWritable(out);
    if (plot !== undefined) checkPlotPath(plot);
    const [matrix, measurements] = [readMatrix(args.matrix), readMatrix(args.measurements)];
    const solution = await solve({
      ...kernelAndSettings(args),
      matrix,
      measurements,
      sigma,
      lambda,
      weights: args.weights === undefined ? undefined : readWeights(args.weights),
      warm,
      engine,
    });
    const { x, ...json } = solution;
    const outputs = new Outputs();
    addMatrix(outputs, out, x);
    if (plot !== undefined) outputs.add(plot, await plotSolution(x));
    outputs.commit();
    if (json.sigmaEstimated)
      note(
        `No --sigma was given, so the noise was estimated: sigma = ${span(json.problems.map((p) => p.sigma!))}.`,
      );
    return { json: { ...json, out }, text: `${json.kernel}: ${summarise(solution)}. Wrote ${out}.` };
  },
});
