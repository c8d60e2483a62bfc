import { roundShift } from "shiftadd/runtime";
import { Format } from "./parts/format.js";
import { LeastSquares } from "./parts/least-squares.js";
import { wholeNumber } from "./parts/options.js";
import { isPaper } from "./parts/schedule.js";
import { Solver, type SolverOptions } from "./parts/solver.js";
import { BUDGET_SPENT, CONVERGED, SUPPORT_FULL } from "./parts/status.js";

export interface MpOptions extends SolverOptions {
  maxSupport?: number;
  maxStages?: number;
  debias?: boolean;
}

/**
 * Matching pursuit: again and again, moves the element with the largest residual by that residual.
 * Mallat and Zhang, "Matching pursuits with time-frequency dictionaries", with the debiasing of Zakharov,
 * Nascimento, de Lamare and de Almeida Neto, "Low-complexity DCD-based sparse recovery algorithms".
 */
export class Mp extends Solver {
  private readonly leastSquares: LeastSquares;
  private readonly maxStages: number;
  private readonly debias: boolean;

  constructor(options: MpOptions = {}) {
    const format = new Format(options);
    const {
      maxSupport = Math.min(2 * format.rows, format.columns),
      maxStages = isPaper(options) ? 80 : 8 * maxSupport + 256,
      debias = true,
    } = options;
    super(format, options, maxSupport, 256 * Math.max(16, maxSupport));
    this.leastSquares = new LeastSquares(this.support, this.schedule, false);
    this.maxStages = wholeNumber("maxStages", maxStages, 1, 2 ** 20);
    this.debias = debias;
  }

  protected search(level: number): number {
    const { noise } = this;
    noise.set(level);
    this.support.settle(0);
    const status = this.pursue(Math.max(noise.floor * noise.floor, this.schedule.least));
    return !this.debias || this.leastSquares.debias(noise) ? status : Math.max(status, BUDGET_SPENT);
  }

  private pursue(least: number): number {
    const { estimate, support } = this;
    const { complex, parts, fraction } = this.format;
    for (let stage = 0; stage < this.maxStages; stage++) {
      const n = estimate.strongest();
      if (estimate.energyAt(n) <= least) return CONVERGED;
      if (estimate.left === 0) break;
      if (support.member[n] === 0 && !support.add(n)) return SUPPORT_FULL;
      const re = roundShift(estimate.residual[n * parts], fraction);
      const im = complex ? roundShift(estimate.residual[2 * n + 1], fraction) : 0;
      if (!estimate.move(n, re, im)) break;
    }
    return BUDGET_SPENT;
  }
}
