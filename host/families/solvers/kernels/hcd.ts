import { Hcd, PARAMETERS } from "../../../../kernels/solvers/hcd.js";
import { peak } from "../../../math/matrix.js";
import { withDefaults } from "../../common/entry.js";
import { solver } from "../entry.js";
import { FloatEstimate, type SolverReference } from "../float/estimate.js";

const { eta, phi } = withDefaults(PARAMETERS, {});

/** Sun and Yu's homotopy coordinate descent in float64, at the usual η and φ. Real data only. */
const reference: SolverReference = (matrix, y, levels) => {
  const estimate = new FloatEstimate(matrix, y);
  const { x, c } = estimate;
  const target = estimate.floor(levels);
  const all = Array.from(x, (_, n) => n);
  let level = peak(c); // √(2λ)
  const hard = (n: number): number => estimate.update(n, (size) => (size > level ? size : 0));
  do {
    level = Math.max(target, level * Math.sqrt(eta));
    let active = all.filter((n) => x[n] !== 0 || Math.abs(c[n]) >= (1 - phi) * level);
    for (let round = 0; round < 4 * matrix.rows; round++) {
      estimate.sweep(active, hard, level === target ? estimate.tolerance : level / 1024);
      const column = estimate.bestOutside(level);
      if (column === undefined) break;
      hard(column);
      active = estimate.support();
    }
  } while (level > target);
  return estimate.solution();
};

export const hcd = solver({
  name: "hcd",
  summary: "ℓ0 homotopy with hard thresholding on an active set; real",
  penalty: "l0",
  create: (options) => new Hcd(options),
  parameters: PARAMETERS,
  reference,
});
