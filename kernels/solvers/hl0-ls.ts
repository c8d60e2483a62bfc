import { mulShift } from "shiftadd/runtime";
import { Format } from "./parts/format.js";
import { Inverse } from "./parts/inverse.js";
import { budget, derived, fixedPoint, settle, type OptionsOf } from "../common/parameters.js";
import {
  maxStages,
  maxSupport,
  maxUpdates,
  share,
  SOLVER,
  USUAL_SUPPORT,
  type Sizes,
} from "./parts/parameters.js";
import { orPapers, SCHEDULE } from "./parts/schedule.js";
import { Shortlist } from "./parts/shortlist.js";
import { Solver, type SolverOptions } from "./parts/solver.js";
import { BUDGET_SPENT, CONVERGED, SUPPORT_FULL } from "./parts/status.js";

const LARGEST_SUPPORT = 512;

export const PARAMETERS = {
  ...SOLVER,
  maxUpdates: maxUpdates(
    derived("8·maxSupport + 64", (s: Sizes) => 8 * s.maxSupport + 64),
    budget(4, 512),
  ),
  maxSupport: maxSupport(
    derived(`${USUAL_SUPPORT.text}; at most ${LARGEST_SUPPORT}`, (s) =>
      Math.min(USUAL_SUPPORT.of(s), LARGEST_SUPPORT),
    ),
    LARGEST_SUPPORT,
  ),
  maxStages: maxStages(
    orPapers(
      derived("3·maxSupport + 16", (s: Sizes) => 3 * s.maxSupport + 16),
      80,
    ),
    65535,
    256,
  ),
  gamma: share(
    "γ: a column goes when it is worth less than this share of the last one added.",
    orPapers(0.5, 0.9),
  ),
  ...SCHEDULE,
};

export interface Hl0LsOptions extends SolverOptions, OptionsOf<typeof PARAMETERS> {}

/**
 * The ℓ0 homotopy with exact least squares at every stage, from a recursive inverse. Zakharov, Nascimento,
 * de Lamare and de Almeida Neto, "Low-complexity DCD-based sparse recovery algorithms", Tables IV and V.
 * An update is one fit of the whole support.
 */
export class Hl0Ls extends Solver {
  private readonly inverse: Inverse;
  /** The best column, and others in case it lies in the span of the support. */
  private readonly shortlist: Shortlist;
  private readonly maxStages: number;
  /** γ, in Q16. */
  private readonly gamma: number;

  constructor(options: Hl0LsOptions = {}) {
    const settings = settle(PARAMETERS, options);
    super(new Format(settings), settings);
    this.inverse = new Inverse(this.support);
    this.shortlist = new Shortlist(this.support, 4);
    this.maxStages = settings.maxStages;
    this.gamma = fixedPoint(settings.gamma, 16);
  }

  protected search(level: number): number {
    const { schedule, estimate, noise } = this;
    noise.set(level);
    this.restart(noise.floor * noise.floor);
    const status = this.follow();
    this.prune(schedule.paper ? schedule.negligible() : noise.toKeep());
    for (let pass = 0; pass < 8 && estimate.left > 0; pass++) if (this.inverse.fit() <= 1) return status;
    return Math.max(status, BUDGET_SPENT);
  }

  /** Forms P for the support that a warm start left, so that its rounding errors cannot pile up over many solves. */
  private restart(floor: number): void {
    const { support, inverse } = this;
    inverse.size = 0;
    for (let i = 0; i < support.capacity; i++) {
      const slot = inverse.size;
      if (slot >= support.count) break;
      if (!inverse.grow(support.index[slot])) this.drop(slot);
    }
    if (support.count === 0) return;
    inverse.fit();
    this.prune(floor);
  }

  /** Table IV, with one addition a stage. The tuned schedule takes λ straight to the next one. */
  private follow(): number {
    const { support, shortlist, schedule } = this;
    let level = 1 << 30; // 2λ
    for (let stage = 0; stage < this.maxStages && this.estimate.left > 0; stage++) {
      support.settle(0);
      shortlist.scan(Math.max(schedule.least, this.noise.toAdd()));
      if (shortlist.count === 0) return CONVERGED;
      const energy = shortlist.energy[0];
      if (stage === 0 || !schedule.paper) level = Math.min(level, energy);
      if (energy >= level && !this.addFirst()) return SUPPORT_FULL;
      const lowered = mulShift(level, this.gamma, 16);
      this.prune(schedule.paper ? lowered : this.noise.toRemove(lowered, level));
      if (schedule.paper) level = lowered;
    }
    return BUDGET_SPENT;
  }

  /** Adds the best listed column that P has room for. */
  private addFirst(): boolean {
    const { shortlist, inverse } = this;
    for (let i = 0; i < shortlist.count; i++) {
      if (!inverse.grow(shortlist.column[i])) continue;
      this.support.add(shortlist.column[i]);
      inverse.fit();
      return true;
    }
    return false;
  }

  /**
   * Removes the columns that are worth less than `level`, the weakest first. The paper's rule (23) takes |x|² as
   * their worth. The tuned schedule uses P to allow for what the other columns would make up.
   */
  private prune(level: number): void {
    const { support, inverse, estimate } = this;
    for (let i = 0; i < support.capacity && estimate.left > 0; i++) {
      let weakest = 0;
      let least = level;
      for (let slot = 0; slot < support.count; slot++) {
        const worth = this.schedule.paper ? estimate.sizeOf(support.index[slot]) : inverse.worth(slot);
        if (worth < least) {
          least = worth;
          weakest = slot;
        }
      }
      if (least >= level) return;
      inverse.shrink(weakest);
      this.drop(weakest);
      inverse.fit();
    }
  }

  private drop(slot: number): void {
    const { support } = this;
    support.clear(slot);
    support.settle(32767);
    support.remove(slot);
  }
}
