import { BinaryDescent, type DescentOptions } from "./parts/binary-descent.js";
import { realFormat } from "./parts/format.js";
import { headroomFor, L1Solver, type L1Options } from "./parts/l1-solver.js";
import type { ScheduleOptions } from "./parts/schedule.js";
import { BUDGET_SPENT, CONVERGED } from "./parts/status.js";

export interface MfcdOptions extends Omit<L1Options, keyof ScheduleOptions>, DescentOptions {}

/**
 * Minimises ½‖y − Ax‖² + λ‖x‖₁ for real data, by steps that are powers of two. Thao and Rzepka,
 * "Multiplication-free coordinate descent iteration for ℓ1-regularized least squares".
 */
export class Mfcd extends L1Solver {
  private readonly descent: BinaryDescent;

  constructor(options: MfcdOptions = {}) {
    const format = realFormat(options, "l1-dcd or hl1-dcd", headroomFor(options));
    super(format, options, {
      maxSupport: format.columns,
      maxUpdates: (options.control === "cyclic" ? 1024 : 128) * Math.max(64, format.columns),
      reweightings: 1,
      shiftAdd: options.steps !== "ideal",
    });
    this.descent = new BinaryDescent(this.estimate, this.penalty.threshold, options);
  }

  protected minimise(lambda: number): number {
    this.penalty.set(lambda);
    return this.descent.run(this.estimate.budget) ? CONVERGED : BUDGET_SPENT;
  }
}
