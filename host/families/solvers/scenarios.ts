/** The seeded problems of the papers. */
import { column, multiply, norm, partsOf, zeros, type Matrix } from "../../math/matrix.js";
import type { Random } from "../../math/random.js";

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

/** Sun and Yu's real dictionary: N(0, 1) elements, with the columns as they come. */
export function gaussianMatrix(random: Random, rows: number, columns: number): Matrix {
  const data = Float64Array.from({ length: rows * columns }, () => random.normal());
  return { rows, columns, complex: false, data };
}

/** Thao and Rzepka's real matrix: uniform on [0, 1], with columns of norm 1. Any two correlate by about ¾. */
export function uniformMatrix(random: Random, rows = 256, columns = 512): Matrix {
  const data = Float64Array.from({ length: rows * columns }, () => random.uniform());
  return normaliseColumns({ rows, columns, complex: false, data });
}

function sparseVector(random: Random, matrix: Matrix, count: number): Pick<Problem, "truth" | "support"> {
  const parts = partsOf(matrix);
  const support = random.distinct(count, matrix.columns);
  const truth = new Float64Array(matrix.columns * parts);
  for (const n of support) for (let part = 0; part < parts; part++) truth[n * parts + part] = random.normal();
  return { truth, support };
}

/** A·x plus Gaussian noise of variance σ². */
export function measure(random: Random, matrix: Matrix, x: Float64Array, sigma: number): Float64Array {
  return multiply(matrix, x).map((value) => value + (sigma * random.normal()) / Math.sqrt(partsOf(matrix)));
}

/** Zakharov's channel: `taps` Gaussian taps of total energy `taps`, and noise of variance σ². */
export function sparseProblem(random: Random, matrix: Matrix, taps: number, sigma: number): Problem {
  const { truth: raw, support } = sparseVector(random, matrix, taps);
  const gain = Math.sqrt(taps) / norm(raw);
  const truth = raw.map((value) => value * gain);
  return { matrix, y: measure(random, matrix, truth, sigma), truth, support, sigma };
}

/** The signal of Thao and Rzepka, and of Sun and Yu: `count` coefficients from N(0, 1). */
export function gaussianProblem(random: Random, matrix: Matrix, count: number, sigma: number): Problem {
  const { truth, support } = sparseVector(random, matrix, count);
  return { matrix, y: measure(random, matrix, truth, sigma), truth, support, sigma };
}

/** A paper's experiment. */
export interface Scenario {
  readonly matrix: (random: Random) => Matrix;
  readonly problem: (random: Random, matrix: Matrix, count: number, sigma: number) => Problem;
  /** The paper's usual number of nonzero elements, noise and penalty. Without a λ, a solver is given σ. */
  readonly count: number;
  readonly sigma: number;
  readonly lambda?: number;
}

export const ZAKHAROV: Scenario = { matrix: pilotMatrix, problem: sparseProblem, count: 16, sigma: 0.01 };
export const THAO: Scenario = {
  matrix: uniformMatrix,
  problem: gaussianProblem,
  count: 20,
  sigma: 0.01,
  lambda: 0.05,
};
export const SUN: Scenario = {
  matrix: (random) => gaussianMatrix(random, 256, 1024),
  problem: gaussianProblem,
  count: 32,
  sigma: 0.01,
  lambda: 0.001,
};
