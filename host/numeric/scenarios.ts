/** The seeded problems of the papers. */
import { column, multiply, norm, zeros, type Matrix } from "./matrix.js";
import type { Random } from "./random.js";

export interface Problem {
  readonly matrix: Matrix;
  readonly y: Float64Array;
  readonly truth: Float64Array;
  readonly support: readonly number[];
  readonly sigma: number;
}

export function normaliseColumns(matrix: Matrix): Matrix {
  for (let n = 0; n < matrix.columns; n++) {
    const values = column(matrix, n);
    const length = norm(values);
    values.forEach((value, i) => (values[i] = length > 0 ? value / length : 0));
  }
  return matrix;
}

/** The first rows of a circulant of Gaussian pilots, with columns of norm 1. */
export function pilotMatrix(random: Random, rows = 64, columns = 256, complex = true): Matrix {
  const parts = complex ? 2 : 1;
  const period = Math.max(rows, columns);
  const pilots = Float64Array.from({ length: period * parts }, () => random.normal());
  const matrix = zeros(rows, columns, complex);
  for (let n = 0; n < columns; n++) {
    const values = column(matrix, n);
    values.forEach((_, i) => (values[i] = pilots[(i + (period - n) * parts) % pilots.length]));
  }
  return normaliseColumns(matrix);
}

/** Zakharov's channel: `taps` Gaussian taps of total energy `taps`, and noise of variance σ². */
export function sparseProblem(random: Random, matrix: Matrix, taps: number, sigma: number): Problem {
  const parts = matrix.complex ? 2 : 1;
  const support = random.distinct(taps, matrix.columns);
  const raw = new Float64Array(matrix.columns * parts);
  for (const n of support) for (let part = 0; part < parts; part++) raw[n * parts + part] = random.normal();
  const gain = Math.sqrt(taps) / norm(raw);
  const truth = raw.map((value) => value * gain);
  const y = multiply(matrix, truth).map((value) => value + (sigma * random.normal()) / Math.sqrt(parts));
  return { matrix, y, truth, support, sigma };
}
