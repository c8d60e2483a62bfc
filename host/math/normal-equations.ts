import { column, inner, norm, partsOf, type Matrix } from "./matrix.js";

/** The most numbers of R that are kept. */
const KEPT = 2 ** 24;

/** A with its columns scaled to norm 1, and the columns of R = AᴴA as they are asked for. */
export class NormalEquations {
  private static readonly known = new WeakMap<Matrix, NormalEquations>();
  readonly unit: Matrix;
  /** For each column, 1 / its norm, or 0 for a column of zeros. */
  readonly scales: readonly number[];
  private readonly columns = new Map<number, Float64Array>();

  private constructor(matrix: Matrix) {
    this.unit = { ...matrix, data: matrix.data.slice() };
    this.scales = Array.from({ length: matrix.columns }, (_, n) => {
      const values = column(this.unit, n);
      const length = norm(values);
      for (let i = 0; i < values.length && length > 0; i++) values[i] /= length;
      return length > 0 ? 1 / length : 0;
    });
  }

  /** Every problem with the same matrix object shares the work. */
  static of(matrix: Matrix): NormalEquations {
    const equations = this.known.get(matrix) ?? new NormalEquations(matrix);
    this.known.set(matrix, equations);
    return equations;
  }

  /** Aᴴy. */
  correlate(y: Float64Array): Float64Array {
    const { unit } = this;
    const parts = partsOf(unit);
    const c = new Float64Array(unit.columns * parts);
    for (let n = 0; n < unit.columns; n++) {
      const [re, im] = inner(column(unit, n), y, unit.complex);
      c[n * parts] = re;
      if (unit.complex) c[2 * n + 1] = im;
    }
    return c;
  }

  /** Column p of R. Do not change it. */
  gram(p: number): Float64Array {
    const values = this.columns.get(p) ?? this.correlate(column(this.unit, p));
    if (this.columns.size * values.length < KEPT) this.columns.set(p, values);
    return values;
  }
}
