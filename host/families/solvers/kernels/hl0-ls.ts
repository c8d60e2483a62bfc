import { Hl0Ls, PARAMETERS } from "../../../../kernels/solvers/hl0-ls.js";
import { solver } from "../entry.js";
import { FloatEstimate, type SolverReference } from "../float/estimate.js";
import { l0Homotopy } from "../float/l0-homotopy.js";

/** The ℓ0 homotopy in float64, with exact least squares. */
const reference: SolverReference = (matrix, y, levels) => {
  const estimate = new FloatEstimate(matrix, y);
  return l0Homotopy(estimate, levels, (support) => estimate.fit(support));
};

export const hl0Ls = solver({
  name: "hl0-ls",
  summary: "ℓ0 homotopy with exact least squares; real or complex",
  penalty: "l0",
  create: (options) => new Hl0Ls(options),
  parameters: PARAMETERS,
  reference,
});
