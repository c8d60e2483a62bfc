/** Hℓ0-DCD in float64: the ℓ0 homotopy, with least squares by coordinate descent. */
import { FloatEstimate, type SolverReference } from "./float-estimate.js";
import { l0Homotopy } from "./l0-homotopy.js";

export const hl0Dcd: SolverReference = (matrix, y, levels) => {
  const estimate = new FloatEstimate(matrix, y);
  const tolerance = estimate.floor(levels) / 64;
  return l0Homotopy(estimate, levels, (support) => estimate.descend(support, tolerance));
};
