import { bench } from "../../bench/bench.js";
import { table } from "../../text.js";
import { command, numeric, parseSettings, SET, text } from "../command.js";

export const benchCommand = command({
  usage: "bench [kernel]",
  describe: "Count instructions on an emulated CPU, beside a float peer",
  options: {
    cpu: text("The default is cortex-m4"),
    trials: numeric("trials", "Problems to a case. The default is 100"),
    set: SET,
  },
  async run({ kernel, cpu, trials, set }) {
    const { rows } = await bench({ kernel, cpu, trials, set: parseSettings(set) });
    const count = (value: number): string => value.toLocaleString("en-US");
    const lines = rows.map((row) => [
      ...[
        row.kernel,
        row.case,
        row.cpu,
        count(row.ours),
        row.peer,
        count(row.peerValue),
        `${row.ratio.toFixed(2)}×`,
      ],
      ...[row.oursAccuracy, row.peerAccuracy].map((value) => value.toFixed(1)),
      ...[row.codeBytes, row.ramBytes, row.stackBytes].map(count),
    ]);
    const header = [
      "kernel",
      "case",
      "cpu",
      "ours",
      "peer",
      "peer's",
      "ratio",
      "dB",
      "peer's dB",
      "code",
      "RAM",
      "stack",
    ];
    return {
      json: { rows },
      text: `${table(header, lines)}\nCounts are mean instructions, not cycles. Sizes are bytes.`,
    };
  },
});
