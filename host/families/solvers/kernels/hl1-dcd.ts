import { Hl1Dcd, PARAMETERS } from "../../../../kernels/solvers/hl1-dcd.js";
import { withDefaults } from "../../common/entry.js";
import { SMALL_L1, solver } from "../entry.js";
import { reweighted, shrink } from "../float/reweighting.js";

const { gamma, reweightings } = withDefaults(PARAMETERS, {});

/** Hℓ1-DCD in float64: Table III, with coordinate descent on the support at each stage. */
const reference = reweighted((estimate, tau, tolerance) => {
  for (const n of estimate.support()) estimate.moveTo(n, 0, 0);
  const ratios = tau.map((level, n) => (level > 0 ? estimate.modulus(estimate.c, n) / level : 0));
  let times = ratios.reduce((a, b) => Math.max(a, b), 1);
  const excess = (n: number): number => estimate.modulus(estimate.c, n) - times * tau[n];
  // A stage is solved only as finely as the next step needs, and the last ones ever more finely.
  let precision = Infinity;
  for (let stage = 0; stage < 16 * tau.length + 256; stage++) {
    times = Math.max(1, gamma * times);
    const column = estimate.best((n) => (estimate.modulus(estimate.x, n) > 0 ? 0 : excess(n) - tolerance));
    if (column === undefined && times === 1 && precision === tolerance) return;
    if (column !== undefined) precision = Math.max(tolerance, excess(column) / 8);
    else if (times === 1) precision = precision < Infinity ? Math.max(tolerance, precision / 16) : tolerance;
    const support = [...(column === undefined ? [] : [column]), ...estimate.support()];
    estimate.sweep(support, (n) => shrink(estimate, n, times * tau[n]), precision);
  }
}, reweightings);

export const hl1Dcd = solver({
  name: "hl1-dcd",
  summary: "ℓ1 homotopy with dichotomous coordinate descent, reweighted; real or complex",
  penalty: "l1",
  create: (options) => new Hl1Dcd(options),
  parameters: PARAMETERS,
  reference,
  small: SMALL_L1,
  hardware: { shiftAdd: true },
});
