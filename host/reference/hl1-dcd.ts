/** Hℓ1-DCD in float64: Table III, with coordinate descent on the support at each stage. */
import { reweighted, shrink } from "./reweighting.js";

const GAMMA = 7 / 8;

export const hl1Dcd = reweighted((estimate, tau, tolerance) => {
  for (const n of estimate.support()) estimate.moveTo(n, 0, 0);
  const ratios = tau.map((level, n) => (level > 0 ? estimate.modulus(estimate.c, n) / level : 0));
  let times = ratios.reduce((a, b) => Math.max(a, b), 1);
  for (let stage = 0; stage < 16 * tau.length + 256; stage++) {
    times = Math.max(1, GAMMA * times);
    const column = estimate.best((n) =>
      estimate.modulus(estimate.x, n) > 0 ? 0 : estimate.modulus(estimate.c, n) - times * tau[n] - tolerance,
    );
    const support = [...(column === undefined ? [] : [column]), ...estimate.support()];
    estimate.sweep(support, (n) => shrink(estimate, n, times * tau[n]), times * tolerance);
    if (times === 1 && column === undefined && estimate.support().length === support.length) return;
  }
}, 4);
