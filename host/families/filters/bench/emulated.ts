/** An adaptive filter against RLS and NLMS, sample by sample, once it has learnt a channel. */
import { UsageError } from "../../../../compiler/errors.js";
import type { Settings } from "../../common/entry.js";
import type { Benchmark } from "../../common/family.js";
import type { FilterEntry } from "../entry.js";
import type { Call } from "../../../engines/engine.js";
import { shippedSubject, type Subject } from "../../common/subject.js";
import { roomForArguments } from "../../../engines/fit.js";
import { benchFilterPeers } from "./peers.js";
import { identification, LEVEL, WARM_UP, type Identification } from "./identification.js";
import { measuring, totalWork, type Conditions, type Measured } from "../../../engines/measuring/measure.js";
import { mostTaps } from "./most-taps.js";
import { compared, costOf, type BenchRow, type Cost } from "../../../engines/measuring/row.js";

function measureFilter(
  subject: Subject,
  { input, desired }: Identification,
  conditions: Conditions,
): Measured & Cost {
  const steps = Array.from(input, (sample, t): Call => ({ name: "step", args: [sample, desired[t]] }));
  const measured = measuring(
    subject.compiled,
    conditions,
    (engine) => totalWork(engine.run(steps.slice(0, WARM_UP)).slice(WARM_UP / 2)),
    (measure) => measure(steps.slice(WARM_UP)),
  );
  return { ...measured, ...costOf(measured.outcomes.map(({ work }) => work!)) };
}

/** A row for each peer. */
async function benchFilter(
  entry: FilterEntry,
  subject: Subject,
  conditions: Conditions,
): Promise<BenchRow[]> {
  const { cpu, trials = 1000 } = conditions;
  const { taps, forgetting } = subject.options as { taps: number; forgetting: number };
  const problem = identification(taps, trials);
  const ours = measureFilter(subject, problem, conditions);
  const costAt = async (length: number): Promise<number> => {
    try {
      const resized = await shippedSubject(entry, { ...subject.options, taps: length });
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
    kernel: entry.name,
    case: `${taps} taps, a sample`,
    ...compared(ours, peer),
    accuracyUnit: "excess MSE, dB",
    oursAccuracy: problem.excessError(ours.outcomes.map(({ result }) => Number(result))),
    trials,
    mostTaps: most,
    ...ours.facts,
  }));
}

/** The peers are real, and take samples. */
export function filterBenchmark(entry: FilterEntry, { complex, regressor }: Settings): Benchmark | undefined {
  if (complex || regressor) return undefined;
  return {
    defaults: { taps: entry.measuredTaps, forgetting: 0.999, level: LEVEL },
    run: (_, subject, conditions) => benchFilter(entry, subject, conditions),
  };
}
