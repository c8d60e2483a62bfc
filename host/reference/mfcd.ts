/** Thao and Rzepka's greedy descent in float64, with steps that are powers of two. Real data only. */
import { reweighted } from "./reweighting.js";

/** ρ of (21). */
const relax = (u: number): number => (u === 0 ? 0 : Math.sign(u) * 2 ** Math.floor(Math.log2(Math.abs(u))));

export const mfcd = reweighted((estimate, lambda, tolerance) => {
  const { x, c } = estimate;
  const ideal = (n: number): number => c[n] - Math.min(Math.max(x[n] + c[n], -lambda[n]), lambda[n]);
  for (let iteration = 0; iteration < 4096 * x.length; iteration++) {
    const n = estimate.best((i) => Math.abs(ideal(i)) - tolerance);
    if (n === undefined) return;
    // (28) and (29).
    const [up, down] = [x[n] + relax(c[n] - lambda[n]), x[n] + relax(c[n] + lambda[n])];
    estimate.moveTo(n, up > 0 ? up : down < 0 ? down : x[n] - relax(x[n]), 0);
  }
}, 1);
