import { openSignal, readMatrix } from "../../files/index.js";
import { checkDestination, Outputs } from "../../files/output.js";
import { checkPlotPath } from "../../charts/chart.js";
import { formatConfig } from "../../commands/tune/config.js";
import { command, note, numeric, parseSettings, SET, text } from "../command.js";
import { withProgress } from "../progress.js";

const optional = <T>(path: string | undefined, read: (path: string) => T): T | undefined =>
  path === undefined ? undefined : read(path);

export const tuneCommand = command({
  usage: "tune <kernel>",
  describe: "Find the narrowest words and smallest budgets that stay close to float on your data",
  options: {
    matrix: text("For a solver: the file of A"),
    measurements: text("For a solver: the file of y"),
    truth: text("For a solver: the file of the true x, if it is known"),
    lambda: numeric("lambda", "For a solver: the weight of the penalty, in place of --sigma"),
    input: text("For a filter: the file of u"),
    desired: text("For a filter: the file of d"),
    taps: numeric("taps", "For a filter: its length"),
    forgetting: numeric("forgetting", "For a filter: the forgetting factor"),
    sigma: numeric("sigma", "The noise's standard deviation"),
    "max-loss": numeric("max-loss", "How many dB worse than float it may be. The default is 0.5"),
    set: { ...SET, describe: "A parameter to keep as it is, as name=value. May be repeated" },
    out: text("The parameter file to write, for --config"),
    plot: text("An .svg file to draw the trade-off in"),
  },
  async run({ kernel, sigma, lambda, taps, forgetting, out, plot, ...args }) {
    const [{ tune }, { plotTuning, tuningText }] = await Promise.all([
      import("../../commands/tune/tune.js"),
      import("../../commands/tune/report.js"),
    ]);
    optional(out, checkDestination);
    optional(plot, checkPlotPath);
    const [matrix, measurements, truth] = [args.matrix, args.measurements, args.truth].map((path) =>
      optional(path, readMatrix),
    );
    const [input, desired] = [args.input, args.desired].map((path) => optional(path, openSignal));
    const data = { matrix, measurements, truth, input, desired, sigma, lambda, taps, forgetting };
    const request = { ...data, kernel: kernel!, maxLoss: args["max-loss"], set: parseSettings(args.set) };
    const tuning = await withProgress("tune", (onProgress) => tune({ ...request, onProgress }));

    const { ok, loss, maxLoss, measure } = tuning;
    const outputs = new Outputs();
    if (ok && out !== undefined)
      outputs.add(out, formatConfig(tuning, { loss: Number(loss.toFixed(2)), maxLoss, measure }));
    if (ok && plot !== undefined) outputs.add(plot, await plotTuning(tuning));
    outputs.commit();
    if (ok)
      note(
        out === undefined
          ? "Add --out FILE.json to keep these values."
          : `Wrote ${out}. Pass it as --config.`,
      );
    return { json: tuning, text: tuningText(tuning), failed: !ok };
  },
});
