import { derived, settle } from "../common/parameters.js";
import { EVERY_COLUMN, maxUpdates, SOLVER, type Sizes } from "./parts/parameters.js";
import { BinaryDescent, DESCENT, type DescentOptions } from "./parts/binary-descent.js";
import { complexUnlessSet, realFormat } from "./parts/format.js";
import { L1, L1_HEADROOM, L1Solver, reweightings, type L1Options } from "./parts/l1-solver.js";
import type { ScheduleOptions } from "./parts/schedule.js";
import { BUDGET_SPENT, CONVERGED } from "./parts/status.js";

export const PARAMETERS = {
  ...SOLVER,
  complex: complexUnlessSet(false),
  headroom: L1_HEADROOM,
  maxUpdates: maxUpdates(
    derived(
      "128·N; 1024·N if cyclic",
      ({ control, columns }: Sizes & DescentOptions) =>
        (control === "cyclic" ? 1024 : 128) * Math.max(64, columns),
    ),
  ),
  maxSupport: EVERY_COLUMN,
  ...L1,
  reweightings: reweightings(1),
  ...DESCENT,
};

export interface MfcdOptions extends Omit<L1Options, keyof ScheduleOptions>, DescentOptions {}

/**
 * Minimises ½‖y − Ax‖² + λ‖x‖₁ for real data, by steps that are powers of two. Thao and Rzepka,
 * "Multiplication-free coordinate descent iteration for ℓ1-regularized least squares".
 */
export class Mfcd extends L1Solver {
  private readonly descent: BinaryDescent;

  constructor(options: MfcdOptions = {}) {
    const settings = settle(PARAMETERS, options);
    super(realFormat(settings, "l1-dcd or hl1-dcd"), settings, settings.steps !== "ideal");
    this.descent = new BinaryDescent(this.estimate, this.penalty.threshold, settings);
  }

  protected minimise(lambda: number): number {
    this.penalty.set(lambda);
    return this.descent.run(this.estimate.budget) ? CONVERGED : BUDGET_SPENT;
  }
}
