/** Hℓ1-DCD in float64: Table III, with coordinate descent on the support at each stage. */
import { reweighted, shrink } from "./reweighting.js";

const GAMMA = 7 / 8;

export const hl1Dcd = reweighted((estimate, tau, tolerance) => {
  for (const n of estimate.support()) estimate.moveTo(n, 0, 0);
  const ratios = tau.map((level, n) => (level > 0 ? estimate.modulus(estimate.c, n) / level : 0));
  let times = ratios.reduce((a, b) => Math.max(a, b), 1);
  const excess = (n: number): number => estimate.modulus(estimate.c, n) - times * tau[n];
  // A stage is solved only as finely as the next step needs, and the last ones ever more finely.
  let precision = Infinity;
  for (let stage = 0; stage < 16 * tau.length + 256; stage++) {
    times = Math.max(1, GAMMA * times);
    const column = estimate.best((n) => (estimate.modulus(estimate.x, n) > 0 ? 0 : excess(n) - tolerance));
    if (column === undefined && times === 1 && precision === tolerance) return;
    if (column !== undefined) precision = Math.max(tolerance, excess(column) / 8);
    else if (times === 1) precision = precision < Infinity ? Math.max(tolerance, precision / 16) : tolerance;
    const support = [...(column === undefined ? [] : [column]), ...estimate.support()];
    estimate.sweep(support, (n) => shrink(estimate, n, times * tau[n]), precision);
  }
}, 4);
