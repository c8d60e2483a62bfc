/** ℓ1-DCD in float64: cyclic coordinate descent, which takes the long steps first. */
import { peak } from "../numeric/matrix.js";
import { reweighted, shrink } from "./reweighting.js";

export const l1Dcd = reweighted((estimate, tau, tolerance) => {
  const all = tau.map((_, n) => n);
  // A column leaves zero only for a step of the present size, as in Table II.
  for (let step = peak(estimate.c); step > tolerance; step /= 2) {
    const stays = (n: number): boolean =>
      estimate.modulus(estimate.x, n) === 0 && estimate.modulus(estimate.c, n) < tau[n] + step / 2;
    estimate.sweep(all, (n) => (stays(n) ? 0 : shrink(estimate, n, tau[n])), step / 2);
  }
}, 4);
