import { bitLength, clamp, expectLength, isqrt, mulShift, shr } from "shiftadd/runtime";
import type { I8, U16, U32, U8 } from "shiftadd/runtime";
import { Dictionary, GRAM_BITS, type DictionaryOptions } from "./parts/dictionary.js";
import { Estimate } from "./parts/estimate.js";
import { LeastSquares } from "./parts/least-squares.js";
import { Measurements } from "./parts/measurements.js";
import { noiseFloor } from "./parts/noise.js";
import { fixedPoint, oneOf, wholeNumber } from "./parts/options.js";
import { Shortlist } from "./parts/shortlist.js";
import { BUDGET_SPENT, CONVERGED, SATURATED, SUPPORT_FULL } from "./parts/status.js";

export interface Hl0DcdOptions extends DictionaryOptions {
  schedule?: "tuned" | "paper";
  shiftAdd?: boolean;
  maxSupport?: number;
  maxStages?: number;
  maxUpdates?: number;
  additions?: number;
  gamma?: number;
  floor?: number;
  headroom?: number;
  bits?: number;
  stageUpdates?: number;
  debiasUpdates?: number;
  muC?: number;
  muD?: number;
}

/** The largest energy of a residual: that of ‖y‖ = 2¹⁵. */
const FULL_SCALE = 2 ** 30;

/**
 * Hℓ0-DCD: minimises ½‖y − Ax‖² + λ‖x‖₀ by lowering λ in stages. Zakharov, Nascimento, de Lamare and
 * de Almeida Neto, "Low-complexity DCD-based sparse recovery algorithms", Tables IV and VI.
 */
export class Hl0Dcd {
  private readonly dictionary: Dictionary;
  private readonly measurements: Measurements;
  private readonly estimate: Estimate;
  private readonly leastSquares: LeastSquares;
  private readonly shortlist: Shortlist;
  private readonly paper: boolean;
  private readonly shiftAdd: boolean;
  private readonly maxStages: number;
  private readonly maxUpdates: number;
  /** γ, μc² and μd², in Q16. */
  private readonly gamma: number;
  private readonly muC2: number;
  private readonly muD2: number;
  /** The noise floor in units of σ, in Q8. */
  private readonly floor: number;
  /** 1/M, in Q16. */
  private readonly perRow: number;
  private readonly bits: number;
  private readonly stageUpdates: number;
  private readonly debiasUpdates: number;

  constructor(options: Hl0DcdOptions = {}) {
    this.dictionary = new Dictionary(options);
    const { rows, columns, complex, parts } = this.dictionary;
    const paper = oneOf("schedule", options.schedule ?? "tuned", ["tuned", "paper"]) === "paper";
    const room = rows >= columns ? columns : Math.max(Math.ceil(0.625 * rows), Math.min(rows, 8));
    const {
      shiftAdd = paper,
      maxSupport = paper ? Math.min(columns, 80) : room,
      maxStages = paper ? 80 : 2 * maxSupport + 16,
      maxUpdates = Math.min(2 ** 20, 512 * maxSupport),
      additions = paper ? 1 : 8,
      gamma = paper ? 0.9 : 0.35,
      floor = paper ? 0 : noiseFloor(columns, complex),
      headroom = 2,
      bits = 8,
      stageUpdates = 8,
      debiasUpdates = 256,
      muC = 0.02,
      muD = 0.02,
    } = options;
    this.paper = paper;
    this.shiftAdd = paper || shiftAdd;
    this.measurements = new Measurements(rows * parts);
    this.estimate = new Estimate(
      this.dictionary,
      wholeNumber("maxSupport", maxSupport, 1, columns),
      wholeNumber("headroom", headroom, 0, 8),
    );
    this.maxUpdates = wholeNumber("maxUpdates", maxUpdates, 1, 2 ** 20);
    this.leastSquares = new LeastSquares(this.estimate, maxUpdates);
    this.shortlist = new Shortlist(this.estimate, wholeNumber("additions", additions, 1, 64));
    this.maxStages = wholeNumber("maxStages", maxStages, 1, 65535);
    this.gamma = fixedPoint("gamma", gamma, 0.01, 0.999, 16);
    this.floor = fixedPoint("floor", floor, 0, 64, 8);
    this.perRow = Math.floor(2 ** 16 / rows);
    this.bits = wholeNumber("bits", bits, 1, 15);
    this.stageUpdates = wholeNumber("stageUpdates", stageUpdates, 1, 65535);
    this.debiasUpdates = wholeNumber("debiasUpdates", debiasUpdates, 0, 65535);
    this.muC2 = fixedPoint("muC squared", muC * muC, 0, 1, 16);
    this.muD2 = fixedPoint("muD squared", muD * muD, 0, 1, 16);
  }

  /**
   * Takes a new matrix, column after column, each complex element as a real and then an imaginary part.
   * Columns may have any scale: they are normalised here, and the solution refers to the normalised ones.
   */
  load(matrix: Int16Array): void {
    this.dictionary.load(matrix);
  }

  /**
   * Solves y = Ax + noise. y may have any scale. `sigma` is the noise's standard deviation in Q8 units of y.
   * x·2^exponent() is the solution in units of y, for columns of norm 1.
   * Returns 0 if it converged, 1 if the budget was spent, 2 if the support is full, 3 if x saturated.
   */
  solve(y: Int16Array, sigma: U32, x: Int16Array): U8 {
    const { dictionary, measurements, estimate } = this;
    expectLength(y, dictionary.rows * dictionary.parts);
    expectLength(x, dictionary.columns * dictionary.parts);
    measurements.take(y);
    estimate.start(measurements.scaled);
    this.leastSquares.start();

    // Under 1.5 units of x, a residual is only the rounding of x and of R.
    const noise = measurements.rescale(mulShift(sigma, this.floor, 8));
    const floor = clamp(noise, Math.max(2, (3 << estimate.headroom) >> 1), 32768);
    const status = this.paper ? this.followPaper(floor * floor) : this.followTuned(floor);
    estimate.compact();
    estimate.write(x);
    return estimate.saturated ? SATURATED : status;
  }

  /** The power of two that turns the last solution into units of y. */
  exponent(): I8 {
    return this.estimate.headroom - this.measurements.gain;
  }

  /** The number of nonzero elements in the last solution. */
  supportSize(): U16 {
    return this.estimate.count;
  }

  /** Takes λ straight to a fraction of the largest residual, and adds every listed column that still passes it. */
  private followTuned(floor: number): number {
    const { estimate, shortlist } = this;
    let status = BUDGET_SPENT;
    let level = FULL_SCALE; // 2λ
    for (let stage = 0; stage < this.maxStages && this.leastSquares.left > 0; stage++) {
      // A fit of k columns takes the share k/M out of the noise, and out of every other column.
      const spare = Math.max(1 << 14, (1 << 16) - estimate.count * this.perRow);
      const least = mulShift(floor * floor, spare, 16);
      shortlist.scan(least);
      if (shortlist.count > 0 && estimate.count < estimate.capacity) {
        level = Math.max(least, Math.min(level, mulShift(shortlist.energy[0], this.gamma, 16)));
        this.addOver(level);
        this.refine(isqrt(level) >> 2, 4);
        this.removeUnder(level >> 1);
      } else {
        // The scan can be trusted only if the fit had already settled, and no column is about to go.
        const wasSettled = this.refine(floor >> 2, 1);
        if (!wasSettled) this.refine(floor >> 4, this.maxUpdates);
        const makesRoom = shortlist.count > 0 && this.removeUnder(shortlist.energy[0]);
        if (wasSettled && !makesRoom) {
          status = shortlist.count > 0 ? SUPPORT_FULL : CONVERGED;
          break;
        }
      }
      if (!this.shiftAdd) estimate.settle();
      estimate.compact();
    }

    let isSolved = this.refine(floor >> 4, this.maxUpdates);
    if (this.removeUnder(floor * floor)) {
      if (!this.shiftAdd) estimate.settle();
      estimate.compact();
      isSolved = this.refine(floor >> 4, this.maxUpdates);
    }
    return isSolved ? status : Math.max(status, BUDGET_SPENT);
  }

  /** Rule (18), on each listed column's residual as the additions before it have left it. */
  private addOver(level: number): void {
    const { dictionary, estimate, shortlist } = this;
    for (let i = 0; i < shortlist.count; i++) {
      const column = shortlist.column[i];
      if (this.shiftAdd) {
        if (estimate.energyAt(column) > level && estimate.add(column)) this.refine(isqrt(level) >> 1, 4);
      } else {
        const slot = estimate.count;
        if (slot >= estimate.capacity) return;
        estimate.read(column);
        if (estimate.energyOf(dictionary.re, dictionary.im) > level && estimate.add(column))
          this.leastSquares.leap(slot);
      }
    }
  }

  /**
   * Least squares until no residual on the support is over `tolerance`, in units of the scaled y.
   * True if it got there within `sweeps`.
   */
  private refine(tolerance: number, sweeps: number): boolean {
    const steps = tolerance >> this.estimate.headroom;
    if (!this.shiftAdd) return this.leastSquares.sweep(steps, sweeps);
    const before = this.leastSquares.left;
    const ended = this.leastSquares.iterate(14, bitLength(steps), this.maxUpdates);
    return ended && (sweeps > 1 || this.leastSquares.left === before);
  }

  /** Rule (23), where the support's residuals are near zero. True if it removed a column. */
  private removeUnder(level: number): boolean {
    const { estimate } = this;
    let removed = false;
    for (let slot = 0; slot < estimate.count; slot++) {
      if (estimate.sizeOf(slot) >= level) continue;
      estimate.clear(slot);
      removed = true;
    }
    if (removed && this.shiftAdd) estimate.settle();
    return removed;
  }

  /** Table IV as printed, with one addition a stage, and then the debiasing of (4) and (5). */
  private followPaper(floor: number): number {
    const { estimate, shortlist, leastSquares } = this;
    shortlist.scan(floor);
    if (shortlist.count === 0) return CONVERGED;
    let level = shortlist.energy[0]; // 2λ, from (22)
    const least = Math.max(floor, mulShift(level, this.muC2, 16));
    // H is the power of two nearest to 2.3 times the largest correlation.
    const top = clamp((bitLength(level * 5) >> 1) - 1 - estimate.headroom, 0, 14);
    const bottom = Math.max(0, top + 1 - this.bits);
    estimate.add(shortlist.column[0]);

    let status = BUDGET_SPENT;
    for (let stage = 0; stage < this.maxStages && status === BUDGET_SPENT; stage++) {
      const solved = leastSquares.iterate(top, bottom, this.stageUpdates);
      level = mulShift(level, this.gamma, 16);
      this.removeUnhelpful(level);
      shortlist.scan(least);
      if (shortlist.count === 0) status = solved ? CONVERGED : status;
      else if (shortlist.energy[0] > level && !estimate.add(shortlist.column[0])) status = SUPPORT_FULL;
    }

    let largest = 0;
    for (let slot = 0; slot < estimate.count; slot++) largest = Math.max(largest, estimate.sizeOf(slot));
    this.removeUnder(mulShift(largest, this.muD2, 16));
    estimate.compact();
    return leastSquares.iterate(top, bottom, this.debiasUpdates) ? status : Math.max(status, BUDGET_SPENT);
  }

  /** Rule (23) in full: removes each column with |x|² + 2·Re{x*c} < 2λ. */
  private removeUnhelpful(level: number): void {
    const { estimate } = this;
    const { parts } = this.dictionary;
    for (let slot = 0; slot < estimate.count; slot++) {
      let cross = 0;
      for (let part = 0; part < parts; part++) {
        cross += estimate.value[slot * parts + part] * estimate.residual[estimate.index[slot] * parts + part];
      }
      const gain = estimate.sizeOf(slot) + shr(cross, GRAM_BITS - 1) * (1 << (2 * estimate.headroom));
      if (gain >= level || estimate.sizeOf(slot) === 0) continue;
      estimate.clear(slot);
      estimate.settle();
    }
    estimate.compact();
  }
}
