import { bitLength, mulShift } from "shiftadd/runtime";
import { Format } from "./parts/format.js";
import { headroomFor, L1Solver, type L1Options } from "./parts/l1-solver.js";
import { L1Steps } from "./parts/l1-steps.js";
import { FINE_BITS } from "./parts/measurements.js";
import { fixedPoint, wholeNumber } from "./parts/options.js";
import { isPaper } from "./parts/schedule.js";
import { BUDGET_SPENT, CONVERGED, SUPPORT_FULL } from "./parts/status.js";

export interface Hl1DcdOptions extends L1Options {
  shiftAdd?: boolean;
  maxSupport?: number;
  maxStages?: number;
  gamma?: number;
  stageUpdates?: number;
  removal?: boolean;
}

/**
 * Hℓ1-DCD: minimises ½‖y − Ax‖² + τ·Σ w[n]·|x[n]| by lowering τ in stages, with dichotomous steps on the support
 * only. Zakharov, Nascimento, de Lamare and de Almeida Neto, "Low-complexity DCD-based sparse recovery
 * algorithms", Tables I and III.
 */
export class Hl1Dcd extends L1Solver {
  private readonly steps: L1Steps;
  private readonly maxStages: number;
  /** γ, in Q16. */
  private readonly gamma: number;
  private readonly stageUpdates: number;
  private readonly removal: boolean;

  constructor(options: Hl1DcdOptions = {}) {
    const format = new Format(options, headroomFor(options));
    const { rows, columns, parts } = format;
    const paper = isPaper(options);
    const {
      shiftAdd = false,
      maxSupport = Math.min(columns, parts * rows + 8),
      maxStages = paper ? 80 : 8 * maxSupport + 256,
      gamma = paper ? 0.9 : 0.875,
      stageUpdates = paper ? 8 : 32,
      removal = true,
    } = options;
    super(format, options, {
      maxSupport,
      maxUpdates: 256 * Math.max(64, maxSupport),
      reweightings: 4,
      shiftAdd: paper || shiftAdd,
    });
    this.steps = new L1Steps(this.estimate, this.penalty);
    this.maxStages = wholeNumber("maxStages", maxStages, 1, 2 ** 20);
    this.gamma = fixedPoint("gamma", gamma, 0.01, 0.999, 16);
    this.stageUpdates = wholeNumber("stageUpdates", stageUpdates, 1, 65535);
    this.removal = removal;
  }

  /** Table III. Each reweighting starts from zero, which fails less often than going on from the last. */
  protected minimise(target: number, isWarm: boolean): number {
    const { estimate, support, schedule, penalty } = this;
    if (!isWarm) {
      for (let slot = 0; slot < support.count; slot++) support.clear(slot);
      support.settle(0);
      support.empty();
    }
    let tau = isWarm ? target : Math.max(target, penalty.ceiling());
    penalty.set(tau);
    for (let stage = 0; stage < this.maxStages && estimate.left > 0; stage++) {
      const isLast = tau === target;
      const solved = this.descend(tau, isLast);
      if (schedule.paper && !this.lasso && estimate.energyAt(estimate.strongest()) <= schedule.least)
        return CONVERGED;
      if (!isLast) {
        tau = Math.max(target, mulShift(tau, this.gamma, 16) - 1);
        penalty.set(tau);
      }
      const removed = this.removal && this.removeWorst();
      const column = this.bestOutside();
      const added = column >= 0 && support.add(column);
      if (isLast && solved && !removed && !added) return column < 0 ? CONVERGED : SUPPORT_FULL;
    }
    return BUDGET_SPENT;
  }

  /** Table II on the support, within a stage's updates. True if it ran to the end. */
  private descend(tau: number, isLast: boolean): boolean {
    const { estimate, support, schedule, steps, stageUpdates } = this;
    // The lasso's solution is wanted to the last bit. Otherwise only its support is.
    const isExact = schedule.paper || (this.lasso && isLast);
    const enough = isExact ? 0 : bitLength(tau >> (FINE_BITS + this.format.shift)) - 3;
    const bottom = Math.max(schedule.bottom, Math.min(enough, schedule.top));
    const stop = Math.max(0, estimate.left - stageUpdates);
    let bit = schedule.top;
    // Each pass either makes a step or goes to the next bit.
    for (let pass = 0; pass <= stageUpdates + 15; pass++) {
      if (bit < bottom) return true;
      let moved = false;
      for (let slot = 0; slot < support.count; slot++) {
        if (steps.visit(support.index[slot], bit)) moved = true;
        else if (this.format.complex && this.lasso && steps.turnCorner(support.index[slot], bit))
          moved = true;
        if (estimate.left <= stop) return false;
      }
      if (!moved) bit--;
    }
    return false;
  }

  /** Rule (14). It also frees the slots of zeros that rule (9) no longer wants. True if x changed. */
  private removeWorst(): boolean {
    const { estimate, support, steps } = this;
    let worst = 0;
    let least = 0;
    for (let slot = 0; slot < support.count; slot++) {
      const worth = steps.worth(support.index[slot]);
      if (worth < least) {
        least = worth;
        worst = slot;
      }
    }
    if (least < 0) {
      support.clear(worst);
      support.settle(0);
    }
    for (let slot = support.count - 1; slot >= 0; slot--) {
      const n = support.index[slot];
      if (estimate.isZero(n) && steps.excess(n) === 0) support.remove(slot);
    }
    return least < 0;
  }

  /** Rule (9): the column to add, or −1 if there is none. */
  private bestOutside(): number {
    let best = -1;
    let most = 0;
    for (let n = 0; n < this.format.columns; n++) {
      const excess = this.support.member[n] === 0 ? this.steps.excess(n) : 0;
      if (excess > most) {
        most = excess;
        best = n;
      }
    }
    return best;
  }
}
