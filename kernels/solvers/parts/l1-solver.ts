import { headroom, type Format } from "./format.js";
import { LeastSquares } from "./least-squares.js";
import { FINE_BITS } from "./measurements.js";
import {
  budget,
  derived,
  flag,
  whole,
  type OptionsOf,
  type Parameter,
  type SettingsOf,
  type Usual,
} from "../../common/parameters.js";
import { debias, type SolverSettings } from "./parameters.js";
import { Penalty } from "./penalty.js";
import { Solver, type SolverOptions } from "./solver.js";
import { BUDGET_SPENT, CONVERGED } from "./status.js";

interface Lasso {
  readonly lasso: boolean;
}

/** A lasso shrinks x, and its objective shows every bit of it. */
export const L1_HEADROOM = headroom(({ lasso }: Lasso) => (lasso ? 0 : 1));

export const reweightings = (usual: Usual<number>): Parameter<number> =>
  whole("Ns: how often to solve, each time with new weights.", usual, [1, 12], budget(1, 6));

export const L1 = {
  lasso: flag("Take λ in place of σ, and give the lasso's solution. --lambda sets it.", false),
  reweightings: reweightings(derived("4, but 1 for a lasso", ({ lasso }: Lasso) => (lasso ? 1 : 4))),
  debias: debias(derived("true, but false for a lasso", ({ lasso }: Lasso) => !lasso)),
};

export interface L1Options extends SolverOptions, OptionsOf<typeof L1> {
  /** Prior weights to start with, as for `weigh`. */
  weights?: Uint32Array;
}

const MOST_MISSED = 8;

/** Zakharov's Table I: minimises ½‖y − Ax‖² + τ·Σ w[n]·|x[n]| again and again with new weights, then debiases. */
export abstract class L1Solver extends Solver {
  protected readonly penalty: Penalty;
  private readonly leastSquares: LeastSquares;
  protected readonly lasso: boolean;
  private readonly reweightings: number;
  private readonly debias: boolean;

  /** `shiftAdd` says whether debiasing is by shifts and additions. */
  constructor(
    format: Format,
    settings: SolverSettings & SettingsOf<typeof L1> & L1Options,
    shiftAdd: boolean,
  ) {
    super(format, settings);
    this.penalty = new Penalty(this.estimate, settings.weights);
    this.leastSquares = new LeastSquares(this.support, this.schedule, shiftAdd);
    this.lasso = settings.lasso;
    this.reweightings = settings.reweightings;
    this.debias = settings.debias;
  }

  /**
   * Sets each column's weight in the penalty, with 16 fraction bits, for every later solve. The weights apply
   * to columns of norm 1. A column that is likely to be in the support should get a low one.
   */
  weigh(weights: Uint32Array): void {
    this.penalty.weigh(weights);
  }

  /** Minimises for the present weights, with nothing owed, and gives the status. */
  protected abstract minimise(tau: number, isWarm: boolean): number;

  protected search(level: number): number {
    const { support, penalty, reweightings } = this;
    this.noise.set(this.lasso ? 0 : level);
    const tau = this.lasso ? level : this.noise.floor << FINE_BITS;
    const isWarm = support.count > 0;
    support.settle(0);
    let status = CONVERGED;
    // The last solution stands in for all the rounds before the last.
    for (let round = isWarm ? reweightings - 1 : 0; round < reweightings; round++) {
      penalty.reweigh(round);
      status = this.minimise(tau, isWarm);
      if (this.estimate.left === 0) return Math.max(status, BUDGET_SPENT);
    }
    return !this.debias || this.fit() ? status : Math.max(status, BUDGET_SPENT);
  }

  /**
   * Debiasing. The penalty's bias can hide a weak element, which shows in the residual once the bias is gone, so
   * the tuned schedule then adds such columns. False if the budget ran out first.
   */
  private fit(): boolean {
    const { support, leastSquares, noise } = this;
    support.collect();
    if (!leastSquares.debias(noise)) return false;
    for (let round = 0; round < MOST_MISSED && !this.lasso && !this.schedule.paper; round++) {
      const before = support.count;
      support.settle(0);
      const column = this.missed();
      if (column < 0 || !support.add(column)) break;
      if (!leastSquares.debias(noise)) return false;
      if (support.count <= before) break;
    }
    return true;
  }

  /** The column outside the support whose residual is furthest over the noise, or −1 if there is none. */
  private missed(): number {
    let best = -1;
    let most = this.noise.toAdd();
    for (let n = 0; n < this.format.columns; n++) {
      const energy = this.estimate.energyAt(n);
      if (energy <= most || this.support.member[n] !== 0 || this.penalty.isUnlikely(n)) continue;
      most = energy;
      best = n;
    }
    return best;
  }
}
