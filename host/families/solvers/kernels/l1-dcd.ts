import { L1Dcd, PARAMETERS } from "../../../../kernels/solvers/l1-dcd.js";
import { peak } from "../../../math/matrix.js";
import { withDefaults } from "../../common/entry.js";
import { SMALL_L1, solver } from "../entry.js";
import { reweighted, shrink } from "../float/reweighting.js";

/** ℓ1-DCD in float64: cyclic coordinate descent, which takes the long steps first. */
const reference = reweighted((estimate, tau, tolerance) => {
  const all = tau.map((_, n) => n);
  // A column leaves zero only for a step of the present size, as in Table II.
  for (let step = peak(estimate.c); step > tolerance; step /= 2) {
    const stays = (n: number): boolean =>
      estimate.modulus(estimate.x, n) === 0 && estimate.modulus(estimate.c, n) < tau[n] + step / 2;
    estimate.sweep(all, (n) => (stays(n) ? 0 : shrink(estimate, n, tau[n])), step / 2);
  }
}, withDefaults(PARAMETERS, {}).reweightings);

export const l1Dcd = solver({
  name: "l1-dcd",
  summary: "Reweighted ℓ1, or the lasso, by dichotomous coordinate descent; real or complex",
  penalty: "l1",
  create: (options) => new L1Dcd(options),
  parameters: PARAMETERS,
  reference,
  small: SMALL_L1,
  hardware: { shiftAdd: true },
});
