/** An adaptive filter against RLS and NLMS, sample by sample, once it has learnt a channel. */
import { UsageError } from "../../compiler/errors.js";
import type { Settings } from "../catalogue/entry.js";
import type { Call } from "../engines/engine.js";
import { loadSubject, type Subject } from "../subject.js";
import { roomForArguments } from "../tools/fit.js";
import { benchFilterPeers } from "./filter-peers.js";
import { identification, LEVEL, WARM_UP, type Identification } from "./identification.js";
import { measuring, totalWork, type Conditions, type Measured } from "./measure.js";
import { mostTaps } from "./most-taps.js";
import { compared, costOf, type BenchRow, type Cost } from "./row.js";

/** What goes under the user's settings. Each filter has the length of its paper's experiments. */
export const filterDefaults = (kernel: string): Settings => ({
  taps: kernel === "sparls" ? 100 : 200,
  forgetting: 0.999,
  level: LEVEL,
});

function measureFilter(
  subject: Subject,
  { input, desired }: Identification,
  conditions: Conditions,
): Measured & Cost {
  const steps = Array.from(input, (sample, t): Call => ({ name: "step", args: [sample, desired[t]] }));
  const measured = measuring(
    subject,
    conditions,
    (engine) => totalWork(engine.run(steps.slice(0, WARM_UP)).slice(WARM_UP / 2)),
    (measure) => measure(steps.slice(WARM_UP)),
  );
  return { ...measured, ...costOf(measured.outcomes.map(({ work }) => work!)) };
}

/** A row for each peer. `subject` is real, takes samples, and was built with `filterDefaults` under its settings. */
export async function benchFilter(
  kernel: string,
  subject: Subject,
  conditions: Conditions,
): Promise<BenchRow[]> {
  const { cpu, trials = 1000 } = conditions;
  const { taps, forgetting } = subject.options as { taps: number; forgetting: number };
  const problem = identification(taps, trials);
  const ours = measureFilter(subject, problem, conditions);
  const costAt = async (length: number): Promise<number> => {
    try {
      const resized = await loadSubject({ kernel, set: { ...subject.options, taps: length } });
      roomForArguments(resized.compiled, cpu);
      return measureFilter(resized, identification(length, trials), { ...conditions, profile: false }).mean;
    } catch (error) {
      if (error instanceof UsageError) return Infinity;
      throw error;
    }
  };
  const most = conditions.mostTaps ? await mostTaps(taps, ours.mean, costAt) : undefined;
  const peers = await benchFilterPeers(problem, forgetting, conditions);
  return (peers.length > 0 ? peers : [undefined]).map((peer): BenchRow => ({
    kernel,
    case: `${taps} taps, a sample`,
    ...compared(ours, peer),
    accuracyUnit: "excess MSE, dB",
    oursAccuracy: problem.excessError(ours.outcomes.map(({ result }) => Number(result))),
    trials,
    mostTaps: most,
    ...ours.facts,
  }));
}
