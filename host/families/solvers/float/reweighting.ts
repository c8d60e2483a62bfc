/** Zakharov's Table I in float64, which leaves open how each weighted ℓ1 problem is solved. */
import { addMultiple, element, multiply, norm, type Matrix } from "../../../math/matrix.js";
import { FloatEstimate, type SolverReference } from "./estimate.js";

/** Minimises ½‖y − Ax‖² + Σ tau[n]·|x[n]|, until no step is over `tolerance`. */
export type Minimiser = (estimate: FloatEstimate, tau: readonly number[], tolerance: number) => void;

/** The step that minimises that cost along x[n]. */
export function shrink(estimate: FloatEstimate, n: number, tau: number): number {
  return estimate.update(n, (modulus) => Math.max(0, modulus - tau));
}

/** Given λ it is the lasso. Given σ it solves `rounds` times with the weights of (3), and debiases. */
export function reweighted(minimise: Minimiser, rounds: number): SolverReference {
  return (matrix, y, levels) => {
    const estimate = new FloatEstimate(matrix, y);
    const { scales } = estimate.equations;
    const { lambda } = levels;
    if (lambda !== undefined) {
      minimise(
        estimate,
        scales.map((scale) => lambda * scale),
        estimate.tolerance,
      );
      return estimate.solution();
    }
    const floor = estimate.floor(levels);
    for (let round = 0; round < rounds; round++) {
      const sizes = scales.map((_, n) => estimate.modulus(estimate.x, n));
      const bar = sizes.reduce((a, b) => Math.max(a, b)) / 2 ** round;
      minimise(
        estimate,
        sizes.map((size) => (size > bar ? floor / 2 ** round : floor)),
        floor / 64,
      );
    }
    estimate.debias(floor);
    // A weak element that the penalty's bias hid shows in the residual now.
    for (let round = 0; round < 8; round++) {
      const support = estimate.support();
      const column = estimate.bestOutside(estimate.floorAfterFit(floor));
      if (column === undefined) break;
      estimate.update(column);
      estimate.debias(floor);
      if (estimate.support().length <= support.length) break;
    }
    return estimate.solution();
  };
}

/** ½‖y − Ax‖² + λ‖x‖₁. */
export function lassoObjective(matrix: Matrix, y: Float64Array, x: Float64Array, lambda: number): number {
  const residual = y.slice();
  addMultiple(residual, multiply(matrix, x), -1, 0, false);
  let size = 0;
  for (let n = 0; n < matrix.columns; n++) size += Math.hypot(...element(x, n, matrix.complex));
  return norm(residual) ** 2 / 2 + lambda * size;
}
