import { Mp, PARAMETERS } from "../../../../kernels/solvers/mp.js";
import { solver } from "../entry.js";
import { FloatEstimate, type SolverReference } from "../float/estimate.js";

/** Matching pursuit in float64, debiased. */
const reference: SolverReference = (matrix, y, levels) => {
  const estimate = new FloatEstimate(matrix, y);
  const floor = estimate.floor(levels);
  for (let stage = 0; stage < 16 * matrix.rows + 256; stage++) {
    const n = estimate.best((i) => estimate.modulus(estimate.c, i) - floor);
    if (n === undefined) break;
    estimate.update(n);
  }
  estimate.debias(floor, (support) => estimate.descend(support, floor / 16));
  return estimate.solution();
};

export const mp = solver({
  name: "mp",
  summary: "Matching pursuit, debiased; real or complex",
  penalty: "l0",
  create: (options) => new Mp(options),
  parameters: PARAMETERS,
  reference,
});
