import { Hl0Dcd, PARAMETERS } from "../../../../kernels/solvers/hl0-dcd.js";
import { solver } from "../entry.js";
import { FloatEstimate, type SolverReference } from "../float/estimate.js";
import { l0Homotopy } from "../float/l0-homotopy.js";

/** Hℓ0-DCD in float64: the ℓ0 homotopy, with least squares by coordinate descent. */
const reference: SolverReference = (matrix, y, levels) => {
  const estimate = new FloatEstimate(matrix, y);
  const tolerance = estimate.floor(levels) / 64;
  return l0Homotopy(estimate, levels, (support) => estimate.descend(support, tolerance));
};

export const hl0Dcd = solver({
  name: "hl0-dcd",
  summary: "ℓ0 homotopy with coordinate descent; real or complex",
  penalty: "l0",
  create: (options) => new Hl0Dcd(options),
  parameters: PARAMETERS,
  reference,
  hardware: { shiftAdd: true },
});
