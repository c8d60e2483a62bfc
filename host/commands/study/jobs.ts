/** The pieces of a study. Each depends only on the plan and the seed, so any thread may do it, in any order. */
import { openShipped } from "../../families/common/open.js";
import { familyOf } from "../../families/index.js";
import { Random } from "../../math/random.js";
import type { Design, Measurement, Opener, Trial } from "../../families/common/design.js";
import { Counter, type Work } from "./operations.js";

export interface Jobs {
  /** Measures every method in one trial of one case. */
  trial(study: number, index: number, trial: number): Promise<Measurement[]>;
  /** The mean work of one method in each case, over its first trials: in a solve, or for a sample. */
  count(study: number, method: number, trials: number): Promise<Work[]>;
}

const openForOneRun: Opener = (entry, options, engine) =>
  openShipped(entry, familyOf(entry).study.forOneRun(options), engine);

export function jobsOf(designs: readonly Design[], seed: number): Jobs {
  // Every case has the same draws, so that a curve is smooth and does not depend on which cases are run.
  const first = new Random(seed).integer(0, 2 ** 52);
  const pose = (study: number, index: number, trial: number): ReturnType<Trial> =>
    designs[study].cases[index].trial(new Random(first + trial));
  return {
    async trial(study, index, trial) {
      const measure = pose(study, index, trial);
      const measurements = [];
      for (const method of designs[study].methods) measurements.push(await measure(method, openForOneRun));
      return measurements;
    },
    async count(study, method, trials) {
      const { cases, methods } = designs[study];
      const counter = new Counter();
      const totals = cases.map(() => ({ operations: 0, multiplications: 0, runs: 0 }));
      for (let trial = 0; trial < trials; trial++) {
        for (const [index, total] of totals.entries())
          total.runs +=
            (await pose(study, index, trial)(methods[method], counter.opener(total))).samples ?? 1;
      }
      return totals.map(({ operations, multiplications, runs }) => ({
        operations: operations / runs,
        multiplications: multiplications / runs,
      }));
    },
  };
}
