/** The ℓ0 homotopy in float64, with exact least squares. */
import { FloatEstimate, type SolverReference } from "./float-estimate.js";
import { l0Homotopy } from "./l0-homotopy.js";

export const hl0Ls: SolverReference = (matrix, y, levels) => {
  const estimate = new FloatEstimate(matrix, y);
  return l0Homotopy(estimate, levels, (support) => estimate.fit(support));
};
