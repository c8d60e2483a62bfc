/** Sun and Yu's homotopy coordinate descent in float64, with η = ½ and φ = 0.05. Real data only. */
import { peak } from "../numeric/matrix.js";
import { FloatEstimate, type SolverReference } from "./float-estimate.js";

export const hcd: SolverReference = (matrix, y, levels) => {
  const estimate = new FloatEstimate(matrix, y);
  const { x, c } = estimate;
  const target = estimate.floor(levels);
  const all = Array.from(x, (_, n) => n);
  let level = peak(c); // √(2λ)
  const hard = (n: number): number => estimate.update(n, (size) => (size > level ? size : 0));
  do {
    level = Math.max(target, level * Math.SQRT1_2);
    let active = all.filter((n) => x[n] !== 0 || Math.abs(c[n]) >= 0.95 * level);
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
