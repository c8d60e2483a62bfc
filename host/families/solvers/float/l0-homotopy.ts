/** Zakharov's Table IV in float64, which leaves open how least squares is done. */
import type { FloatEstimate, Levels } from "./estimate.js";

/** Takes λ straight to each next addition, and removes what falls to half of it. */
export function l0Homotopy(
  estimate: FloatEstimate,
  levels: Levels,
  fit: (support: number[]) => void,
): Float64Array {
  const { rows } = estimate.equations.unit;
  const floor = estimate.floor(levels);
  let level = Infinity; // √(2λ)
  for (let stage = 0; stage < 3 * rows + 16; stage++) {
    const support = estimate.support();
    const column = estimate.bestOutside(estimate.floorAfterFit(floor));
    if (column === undefined || support.length >= rows) break;
    level = Math.min(level, estimate.modulus(estimate.c, column));
    fit([...support, column]);
    const weak = estimate.support().filter((n) => estimate.modulus(estimate.x, n) < level * Math.SQRT1_2);
    for (const n of weak) estimate.moveTo(n, 0, 0);
    if (weak.length > 0) fit(estimate.support());
  }
  estimate.debias(floor);
  return estimate.solution();
}
