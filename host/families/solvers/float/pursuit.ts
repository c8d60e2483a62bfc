/** Float least squares on a growing set of columns, and what is built on it: the oracle and OMP. */
import {
  addMultiple,
  column,
  element,
  inner,
  norm,
  partsOf,
  strongest,
  type Matrix,
} from "../../../math/matrix.js";
import { NormalEquations } from "../../../math/normal-equations.js";

/** A QR factorisation by modified Gram–Schmidt, one column at a time. */
class Fit {
  readonly support: number[] = [];
  readonly residual: Float64Array;
  private readonly matrix: Matrix;
  private readonly basis: Float64Array[] = [];
  /** The columns of the triangular factor, and Qᴴy, as pairs of parts. */
  private readonly triangle: [number, number][][] = [];
  private readonly projections: [number, number][] = [];

  constructor(matrix: Matrix, y: Float64Array) {
    this.matrix = matrix;
    this.residual = y.slice();
  }

  /** False if the column adds nothing to those already there. */
  add(n: number): boolean {
    const { complex } = this.matrix;
    const remove = (from: Float64Array, q: Float64Array): [number, number] => {
      const [re, im] = inner(q, from, complex);
      addMultiple(from, q, -re, -im, complex);
      return [re, im];
    };
    const fresh = column(this.matrix, n).slice();
    const coefficients = this.basis.map((q) => remove(fresh, q));
    const length = norm(fresh);
    if (!(length > 1e-9 * norm(column(this.matrix, n)))) return false;
    const q = fresh.map((value) => value / length);
    this.basis.push(q);
    this.triangle.push([...coefficients, [length, 0]]);
    this.projections.push(remove(this.residual, q));
    this.support.push(n);
    return true;
  }

  /** The least-squares x, in full. */
  solution(): Float64Array {
    const parts = partsOf(this.matrix);
    const x = new Float64Array(this.matrix.columns * parts);
    const rest = this.projections.map((pair) => [...pair]);
    for (let k = rest.length - 1; k >= 0; k--) {
      const [re, im] = rest[k].map((part) => part / this.triangle[k][k][0]);
      x.set([re, im].slice(0, parts), this.support[k] * parts);
      for (let j = 0; j < k; j++) {
        const [tRe, tIm] = this.triangle[k][j];
        rest[j] = [rest[j][0] - tRe * re + tIm * im, rest[j][1] - tRe * im - tIm * re];
      }
    }
    return x;
  }
}

/** Least squares on a known support. */
export function oracle(matrix: Matrix, y: Float64Array, support: readonly number[]): Float64Array {
  const fit = new Fit(matrix, y);
  for (const n of support) fit.add(n);
  return fit.solution();
}

export interface PursuitStep {
  readonly column: number;
  /** ‖y − Ax‖ / ‖y‖ once the column is fitted. It is reliable down to about 10⁻⁷. */
  readonly share: number;
}

/** Orthogonal matching pursuit, on correlations alone: a step costs N·k, not M·N. */
export function* pursue(matrix: Matrix, y: Float64Array): Generator<PursuitStep> {
  const { complex } = matrix;
  const equations = NormalEquations.of(matrix);
  const whole = norm(y);
  if (whole === 0) return;
  const c = equations.correlate(y.map((value) => value / whole));
  /** Aᴴq, for each q of an orthonormal basis of the chosen columns. */
  const directions: Float64Array[] = [];
  for (let energy = 1; energy > 0;) {
    const best = strongest(c, complex);
    const direction = equations.gram(best).slice();
    for (const earlier of directions) {
      const [re, im] = element(earlier, best, complex);
      addMultiple(direction, earlier, -re, im, complex);
    }
    const rest = element(direction, best, complex)[0];
    const [re, im] = element(c, best, complex).map((part) => part / Math.sqrt(rest));
    if (!(rest > 1e-12) || (re === 0 && im === 0)) return;
    for (let i = 0, scale = 1 / Math.sqrt(rest); i < direction.length; i++) direction[i] *= scale;
    directions.push(direction);
    addMultiple(c, direction, -re, -im, complex);
    energy -= re * re + im * im;
    yield { column: best, share: Math.sqrt(Math.max(0, energy)) };
  }
}

/** OMP's solution with `count` columns, or with fewer if they leave no residual. */
export function omp(matrix: Matrix, y: Float64Array, count: number): Float64Array {
  const support: number[] = [];
  for (const { column } of pursue(matrix, y)) if (support.push(column) >= count) break;
  return oracle(matrix, y, support);
}
