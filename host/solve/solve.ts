/** Solves y = Ax + noise for each column of y, in the user's units. */
import { UsageError } from "../../compiler/errors.js";
import type { Settings } from "../catalogue/entry.js";
import { checkSettings, findKernel } from "../catalogue/index.js";
import { SOLVERS } from "../catalogue/solvers.js";
import { using } from "../engines/open.js";
import { openShipped } from "../engines/shipped.js";
import { column, partsOf, toComplex, zeros, type Matrix } from "../numeric/matrix.js";
import { estimateSigma } from "./noise.js";
import { withShape } from "./prepare.js";
import { pose, quantiseMatrix } from "./quantise.js";

/** By the kernels' status codes. */
export const STATUSES = ["converged", "budget spent", "support full", "saturated"] as const;

export interface SolveRequest {
  /** "hl0-dcd" unless given. */
  readonly kernel?: string;
  readonly matrix: Matrix;
  /** Each column is one problem. A single row is read as a column. */
  readonly measurements: Matrix;
  /** The noise's standard deviation. It is estimated if neither this nor `lambda` is given. */
  readonly sigma?: number;
  readonly lambda?: number;
  readonly set?: Settings;
  /** "node" unless given. Every engine gives the same result. */
  readonly engine?: string;
}

export interface ProblemReport {
  readonly status: (typeof STATUSES)[number];
  /** The number of nonzero elements. */
  readonly support: number;
  readonly sigma: number;
}

export interface Solution {
  readonly kernel: string;
  /** A column for each problem. */
  readonly x: Matrix;
  readonly problems: readonly ProblemReport[];
  readonly sigmaEstimated: boolean;
}

function checkFinite(matrix: Matrix, name: string): void {
  if (matrix.data.length !== matrix.rows * matrix.columns * partsOf(matrix) || matrix.data.length === 0) {
    throw new UsageError(
      `${name} is ${matrix.rows}×${matrix.columns}, but holds ${matrix.data.length} numbers.`,
    );
  }
  const bad = matrix.data.findIndex((value) => !Number.isFinite(value));
  const at = Math.floor(bad / partsOf(matrix));
  if (bad >= 0)
    throw new UsageError(
      `${name} has ${matrix.data[bad]} at row ${(at % matrix.rows) + 1}, column ${Math.floor(at / matrix.rows) + 1}. Replace or remove it.`,
    );
}

/** The matrix and the measurements with matching shapes, both real or both complex. */
function matched({ matrix, measurements }: SolveRequest): [Matrix, Matrix] {
  checkFinite(matrix, "The matrix");
  checkFinite(measurements, "The measurements file");
  const isRow = measurements.rows === 1 && measurements.columns === matrix.rows;
  const y = isRow ? { ...measurements, rows: matrix.rows, columns: 1 } : measurements;
  if (y.rows !== matrix.rows) {
    throw new UsageError(
      `The matrix is ${matrix.rows}×${matrix.columns}, but the measurements are ${y.rows}×${y.columns}. ` +
        `They need ${matrix.rows} rows, with one problem in each column.`,
    );
  }
  return matrix.complex || y.complex ? [toComplex(matrix), toComplex(y)] : [matrix, y];
}

function checkLevels({ sigma, lambda }: SolveRequest): void {
  if (sigma !== undefined && lambda !== undefined)
    throw new UsageError("Give sigma or lambda, not both: each sets where the solver stops.");
  for (const [name, value] of Object.entries({ sigma, lambda })) {
    if (value !== undefined && !(value >= 0 && value < Infinity))
      throw new UsageError(`${name} must be a number of 0 or more, not ${value}.`);
  }
}

function countNonzero(x: Float64Array, parts: number): number {
  let count = 0;
  for (let i = 0; i < x.length; i += parts) if (x[i] !== 0 || x[i + parts - 1] !== 0) count++;
  return count;
}

export async function solve(request: SolveRequest): Promise<Solution> {
  const { kernel = "hl0-dcd", set = {}, engine = "node", lambda } = request;
  const entry = findKernel(kernel, SOLVERS);
  checkSettings(entry, set);
  checkLevels(request);
  const [matrix, y] = matched(request);
  const options = withShape(set, matrix);
  const given = lambda === undefined ? request.sigma : entry.sigmaForLambda(lambda, options);

  return using(await openShipped(entry, options, engine), (running) => {
    const { words, columnScales } = quantiseMatrix(matrix);
    const sigmas = Array.from({ length: y.columns }, (_, i) => given ?? estimateSigma(matrix, column(y, i)));
    const posed = sigmas.map((sigma, i) => pose(matrix, column(y, i), sigma));
    const [, ...outcomes] = running.run([
      { name: "load", args: [words] },
      ...posed.flatMap(({ calls }) => calls),
    ]);
    const x = zeros(matrix.columns, y.columns, matrix.complex);
    const problems = posed.map(({ solution }, i): ProblemReport => {
      column(x, i).set(solution(Number(outcomes[2 * i + 1].result), columnScales));
      return {
        status: STATUSES[Number(outcomes[2 * i].result)],
        support: countNonzero(column(x, i), partsOf(x)),
        sigma: sigmas[i],
      };
    });
    return { kernel, x, problems, sigmaEstimated: given === undefined };
  });
}
