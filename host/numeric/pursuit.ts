/** Float least squares on a growing set of columns, and what is built on it: the oracle and OMP. */
import { addMultiple, column, inner, norm, partsOf, type Matrix } from "./matrix.js";

/** A QR factorisation by modified Gram–Schmidt, one column at a time. */
export class Fit {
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

/** Orthogonal matching pursuit. It yields the same fit after each column that it adds. */
export function* pursue(matrix: Matrix, y: Float64Array): Generator<Fit> {
  const fit = new Fit(matrix, y);
  const norms = Array.from({ length: matrix.columns }, (_, n) => norm(column(matrix, n)));
  for (;;) {
    const sizes = norms.map((length, n) =>
      length > 0 ? Math.hypot(...inner(column(matrix, n), fit.residual, matrix.complex)) / length : 0,
    );
    const best = sizes.reduce((leader, size, n) => (size > sizes[leader] ? n : leader), 0);
    if (sizes[best] === 0 || !fit.add(best)) return;
    yield fit;
  }
}

/** OMP's solution with `count` columns, or with fewer if they leave no residual. */
export function omp(matrix: Matrix, y: Float64Array, count: number): Float64Array {
  let last = new Fit(matrix, y);
  for (last of pursue(matrix, y)) if (last.support.length >= count) break;
  return last.solution();
}
