import { expectLength } from "shiftadd/runtime";
import type { I8, U16, U32, U8 } from "shiftadd/runtime";
import { Estimate } from "./estimate.js";
import type { Format } from "./format.js";
import type { Atoms } from "./matrix/atoms.js";
import { makeAtoms, makeGram, type StorageOptions } from "./matrix/storage.js";
import { Measurements } from "./measurements.js";
import { Noise } from "./noise.js";
import { type OptionsOf } from "../../common/parameters.js";
import type { maxUpdates, SOLVER, SolverSettings } from "./parameters.js";
import { Schedule, type ScheduleOptions } from "./schedule.js";
import { CONVERGED, SATURATED } from "./status.js";
import { Support } from "./support.js";

export interface SolverOptions extends OptionsOf<SharedParameters>, StorageOptions, ScheduleOptions {
  /** A matrix to load at compile time, laid out as for `load`. */
  matrix?: Int16Array;
}

type SharedParameters = typeof SOLVER & { maxUpdates: ReturnType<typeof maxUpdates> };

const MOST_SPARE_BITS = 4;

/** What every batch solver shares: the matrix, the scaling of y, the start, the budget and the entry points. */
export abstract class Solver {
  protected readonly format: Format;
  private readonly atoms: Atoms;
  private readonly measurements: Measurements;
  protected readonly estimate: Estimate;
  protected readonly support: Support;
  protected readonly schedule: Schedule;
  protected readonly noise: Noise;

  constructor(format: Format, settings: SolverSettings & SolverOptions & { readonly shiftAdd?: boolean }) {
    const { maxSupport, maxUpdates, matrix } = settings;
    this.format = format;
    this.atoms = makeAtoms(format, settings);
    this.measurements = new Measurements(format.rows * format.parts);
    this.estimate = new Estimate(format, makeGram(format, this.atoms, settings), maxUpdates);
    // Steps by shifts and additions leave little owed, and multipliers are dear where they are chosen.
    this.support = new Support(this.estimate, maxSupport, settings.shiftAdd !== true);
    this.schedule = new Schedule(this.estimate, settings);
    this.noise = new Noise(this.support, settings.floor ?? (this.schedule.paper ? 0 : undefined));
    if (matrix) this.load(matrix);
  }

  /**
   * Takes a new matrix, and forgets the last solution. A complex element is a real part, then an imaginary one.
   * Dense storage takes A column after column; Toeplitz, the M + N − 1 elements s of A[m, n] = s[m − n + N − 1];
   * circulant, the N pilots of A[m, n] = pilots[(m − n) mod N]; Fourier, the M pilots of the first column.
   * Any Q format will do: columns are scaled to norm 1 here, and the solution refers to the scaled ones.
   */
  load(matrix: Int16Array): void {
    this.atoms.load(matrix);
    this.estimate.gram.form(this.atoms);
    this.estimate.value.fill(0);
  }

  /**
   * Solves y = Ax + noise, from x = 0. y may have any Q format, and be quiet or loud.
   * `level` is the noise's standard deviation in steps of y, with 8 fraction bits; for a lasso it is λ.
   * x[n]·2^exponent() is the solution in steps of y, for columns of norm 1.
   * Returns 0 if it converged, 1 if the budget was spent, 2 if the support is full, 3 if x saturated.
   * Whatever it returns, x is the best solution that it found.
   */
  solve(y: Int16Array, level: U32, x: Int16Array): U8 {
    return this.run(y, level, x, false);
  }

  /**
   * The same as `solve`, but from the last solution, which saves work when y has changed little.
   * It starts from zero if that solution explains the new y no better than zero does.
   */
  solveWarm(y: Int16Array, level: U32, x: Int16Array): U8 {
    return this.run(y, level, x, true);
  }

  /** The power of two that turns the last solution into steps of y. */
  exponent(): I8 {
    return this.format.shift - this.measurements.gain;
  }

  /** The number of nonzero elements in the last solution. */
  supportSize(): U16 {
    let count = 0;
    for (let n = 0; n < this.format.columns; n++) if (!this.estimate.isZero(n)) count++;
    return count;
  }

  /** The number of coordinate updates that the last solve made. */
  updates(): U32 {
    return this.estimate.budget - this.estimate.left;
  }

  /**
   * Finds x, and gives the status. `level` is in Q14 units of the scaled y. After a warm start the support
   * is not empty, and c is owed all of x.
   */
  protected abstract search(level: number): number;

  private run(y: Int16Array, level: number, x: Int16Array, warm: boolean): number {
    const { measurements, estimate, support } = this;
    expectLength(y, measurements.scaled.length);
    expectLength(x, estimate.value.length);
    let status = CONVERGED;
    estimate.begin();
    // If x saturates while half of the budget is left, y is made quieter to give x more room.
    for (let spare = 0; spare <= MOST_SPARE_BITS; spare += 2) {
      const before = measurements.gain;
      measurements.take(y, spare);
      this.atoms.correlate(measurements.scaled, estimate.residual);
      estimate.saturated = false;
      this.schedule.start();
      if (!warm || spare > 0 || !support.resume(measurements.gain - before)) {
        support.empty();
        estimate.value.fill(0);
      }
      status = this.search(measurements.rescale(level));
      if (!estimate.saturated || estimate.left < estimate.budget >> 1) break;
    }
    x.set(estimate.value);
    return estimate.saturated ? SATURATED : status;
  }
}
