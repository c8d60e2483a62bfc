/** What the solvers' float64 references share. */
import { noiseFloor } from "../../../../kernels/solvers/parts/noise.js";
import { addMultiple, element, norm, partsOf, supportOf, type Matrix } from "../../../math/matrix.js";
import { NormalEquations } from "../../../math/normal-equations.js";
import { oracle } from "./pursuit.js";

/** As for `solve`: the noise's standard deviation, or else the penalty's weight for the matrix as given. */
export interface Levels {
  readonly sigma?: number;
  readonly lambda?: number;
}

/** Solves one problem in the user's units. */
export type SolverReference = (matrix: Matrix, y: Float64Array, levels: Levels) => Float64Array;

/** x for columns of norm 1, and its residual c = Aᴴ(y − Ax). */
export class FloatEstimate {
  readonly equations: NormalEquations;
  readonly columns: number;
  readonly complex: boolean;
  readonly x: Float64Array;
  readonly c: Float64Array;
  /** Steps under this size are rounding. */
  readonly tolerance: number;
  private readonly y: Float64Array;

  constructor(matrix: Matrix, y: Float64Array) {
    this.equations = NormalEquations.of(matrix);
    this.columns = matrix.columns;
    this.complex = matrix.complex;
    this.c = this.equations.correlate(y);
    this.x = new Float64Array(this.c.length);
    this.tolerance = 1e-9 * norm(y);
    this.y = y;
  }

  /** The size of residual that counts: √(2λ) of an ℓ0 penalty, or else where the noise ends. */
  floor({ sigma = 0, lambda }: Levels): number {
    const floor =
      lambda === undefined ? sigma * noiseFloor(this.columns, this.complex) : Math.sqrt(2 * lambda);
    return Math.max(floor, 1000 * this.tolerance);
  }

  /** The same for a new column. A fit of k columns takes the share k/M out of the noise. */
  floorAfterFit(floor: number): number {
    return floor * Math.sqrt(Math.max(0.25, 1 - this.support().length / this.equations.unit.rows));
  }

  /** |values[n]|. */
  modulus(values: Float64Array, n: number): number {
    return this.complex ? Math.sqrt(values[2 * n] ** 2 + values[2 * n + 1] ** 2) : Math.abs(values[n]);
  }

  support(): number[] {
    return supportOf(this.x, this.complex);
  }

  /** The column with the highest score, if any is over zero. */
  best(score: (n: number) => number): number | undefined {
    let best: number | undefined;
    for (let n = 0, most = 0; n < this.columns; n++) {
      const value = score(n);
      if (value > most) [best, most] = [n, value];
    }
    return best;
  }

  /** The column outside the support with the largest residual, if that is over `floor`. */
  bestOutside(floor: number): number | undefined {
    return this.best((n) => (this.modulus(this.x, n) > 0 ? 0 : this.modulus(this.c, n) - floor));
  }

  /** Sets x[n], and gives the size of the step. */
  moveTo(n: number, re: number, im: number): number {
    const { x, complex } = this;
    const [oldRe, oldIm] = element(x, n, complex);
    if (re === oldRe && im === oldIm) return 0;
    addMultiple(this.c, this.equations.gram(n), oldRe - re, oldIm - im, complex);
    x[n * partsOf(this)] = re;
    if (complex) x[2 * n + 1] = im;
    return Math.hypot(re - oldRe, im - oldIm);
  }

  /** Takes x[n] to x[n] + c[n], with its modulus mapped by `threshold`. Gives the size of the step. */
  update(n: number, threshold: (modulus: number) => number = (modulus) => modulus): number {
    const { x, c, complex } = this;
    const re = complex ? x[2 * n] + c[2 * n] : x[n] + c[n];
    const im = complex ? x[2 * n + 1] + c[2 * n + 1] : 0;
    const modulus = Math.sqrt(re * re + im * im);
    const gain = modulus > 0 ? threshold(modulus) / modulus : 0;
    return this.moveTo(n, re * gain, im * gain);
  }

  /** Repeats `step` over the columns until none moves by more than `tolerance`. */
  sweep(columns: readonly number[], step: (n: number) => number, tolerance = this.tolerance): void {
    for (let pass = 0; pass < 10_000; pass++)
      if (columns.reduce((largest, n) => Math.max(largest, step(n)), 0) <= tolerance) return;
  }

  /** Exact least squares on these columns, and zero elsewhere. */
  fit(support: readonly number[]): void {
    const fitted = oracle(this.equations.unit, this.y, support);
    for (const n of new Set([...this.support(), ...support]))
      this.moveTo(n, ...element(fitted, n, this.complex));
  }

  /** Least squares on these columns by coordinate descent. Stopping early keeps it bounded on too many columns. */
  descend(support: readonly number[], tolerance: number): void {
    for (const n of this.support()) if (!support.includes(n)) this.moveTo(n, 0, 0);
    this.sweep(support, (n) => this.update(n), tolerance);
  }

  /** Least squares on the support, less the elements that it leaves under `floor`. */
  debias(floor: number, fit = (support: number[]): void => this.fit(support)): void {
    fit(this.support());
    for (;;) {
      const support = this.support();
      // One element near the floor, when all others are well clear of it, is more likely noise.
      const isLone =
        support.length > 1 && support.filter((n) => this.modulus(this.x, n) < 2 * floor).length < 2;
      const kept = support.filter((n) => this.modulus(this.x, n) >= floor * Math.sqrt(isLone ? 11 / 8 : 1));
      if (kept.length === support.length) return;
      fit(kept);
    }
  }

  /** x for the matrix as given. */
  solution(): Float64Array {
    return this.x.map((value, i) => value * this.equations.scales[Math.floor(i / partsOf(this))]);
  }
}
