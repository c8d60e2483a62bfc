/** Solves y = Ax + noise for each column of y, in the user's units. */
import { UsageError } from "../../../compiler/errors.js";
import { checkSettings, type Settings } from "../common/entry.js";
import type { SolverEntry } from "./entry.js";
import { SOLVERS } from "./kernels/index.js";
import type { Call } from "../../engines/engine.js";
import { using } from "../../engines/open.js";
import { openShipped } from "../common/open.js";
import { column, norm, partsOf, peak, toComplex, zeros, type Matrix } from "../../math/matrix.js";
import { estimateSigma } from "./noise.js";
import { withShape } from "./prepare.js";
import { pose, quantiseWeights, type PosedProblem, type PoseOptions } from "./quantise.js";
import { storeMatrix } from "./structure.js";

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
  /** The λ of ½‖y − Ax‖² + λ‖x‖₁, or of λ‖x‖₀, for the matrix as given. */
  readonly lambda?: number;
  /** For an ℓ1 kernel: each column's weight in the penalty. */
  readonly weights?: ArrayLike<number>;
  /** Whether each problem starts from the solution of the one before. */
  readonly warm?: boolean;
  readonly set?: Settings;
  /** "node" unless given. Every engine gives the same result. */
  readonly engine?: string;
}

export interface ProblemReport {
  readonly status: (typeof STATUSES)[number];
  /** The number of nonzero elements. */
  readonly support: number;
  /** The number of coordinate updates. */
  readonly updates: number;
  /** The noise level that was used, unless `lambda` was given. */
  readonly sigma?: number;
}

export interface Solution {
  readonly kernel: string;
  /** A column for each problem. */
  readonly x: Matrix;
  readonly problems: readonly ProblemReport[];
  readonly sigmaEstimated: boolean;
}

/** A problem, with the calls that must come before its own. */
type Posed = PosedProblem & { readonly first?: readonly Call[] };

/** What is asked after each solve. */
const REPORTS: readonly Call[] = ["updates", "supportSize"].map((name) => ({ name, args: [] }));

function checkFinite(matrix: Matrix, name: string): void {
  if (matrix.data.length !== matrix.rows * matrix.columns * partsOf(matrix) || matrix.data.length === 0) {
    throw new UsageError(
      `${name} is ${matrix.rows}×${matrix.columns}, but holds ${matrix.data.length} numbers.`,
    );
  }
  if (Number.isFinite(peak(matrix.data))) return;
  const bad = matrix.data.findIndex((value) => !Number.isFinite(value));
  const at = Math.floor(bad / partsOf(matrix));
  throw new UsageError(
    `${name} has ${matrix.data[bad]} at row ${(at % matrix.rows) + 1}, column ${Math.floor(at / matrix.rows) + 1}. Replace or remove it.`,
  );
}

/** The matrix and the measurements with matching shapes, both real or both complex. */
export function matched({ matrix, measurements }: SolveRequest): [Matrix, Matrix] {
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
  // What is learnt of a matrix is kept with its object, and the caller may have changed the numbers in this one.
  return matrix.complex || y.complex ? [{ ...toComplex(matrix) }, toComplex(y)] : [{ ...matrix }, y];
}

function checkLevels({ sigma, lambda }: SolveRequest): void {
  if (sigma !== undefined && lambda !== undefined)
    throw new UsageError("Give sigma or lambda, not both: each sets where the solver stops.");
  for (const [name, value] of Object.entries({ sigma, lambda })) {
    if (value !== undefined && !(value >= 0 && value < Infinity))
      throw new UsageError(`${name} must be a number of 0 or more, not ${value}.`);
  }
}

function checkWeights({ weights }: SolveRequest, { name, penalty }: SolverEntry, columns: number): void {
  if (!weights) return;
  const takers = SOLVERS.filter((entry) => entry.penalty === "l1").map((entry) => entry.name);
  if (penalty !== "l1") throw new UsageError(`${name} takes no weights. These do: ${takers.join(", ")}.`);
  if (weights.length !== columns)
    throw new UsageError(`There are ${weights.length} weights. Give one for each of the ${columns} columns.`);
  const bad = Array.from(weights).findIndex((weight) => !(weight >= 0 && weight < 65536));
  if (bad >= 0)
    throw new UsageError(`Weight ${bad + 1} is ${weights[bad]}. Each must be at least 0, and under 65536.`);
}

/** The kernel's options. λ makes an ℓ1 kernel a lasso; to an ℓ0 kernel it is a noise floor of √(2λ). */
function optionsFor(request: SolveRequest, entry: SolverEntry, matrix: Matrix): Settings {
  const { set = {}, lambda } = request;
  if (set.lasso !== undefined && set.lasso !== (lambda !== undefined))
    throw new UsageError(
      `lasso=${set.lasso} was set. Leave it out: giving lambda is what asks for the lasso.`,
    );
  const given = lambda === undefined ? {} : entry.penalty === "l1" ? { lasso: true } : { floor: 1 };
  return withShape({ ...set, ...given }, matrix);
}

/** With few problems most of a dense R is never read, and computing it on demand gives the same bits. */
export function withLazyGram(options: Settings): Settings {
  if (options.gramStorage !== undefined) return options;
  return { keptColumns: options.columns, ...options, gramStorage: "on-demand" };
}

/**
 * A lasso's λ for each normalised column, as one level and the weights on it. The level is the least of them,
 * within the range that the kernel's words resolve well.
 */
function poseLasso(matrix: Matrix, y: Float64Array, lambdas: readonly number[], options: PoseOptions): Posed {
  const least = lambdas.reduce((low, value) => (value > 0 ? Math.min(low, value) : low), Infinity);
  const size = Math.max(norm(y), options.fullScale ?? 0) || 1;
  const posed = pose(matrix, y, Math.min(size, Math.max(size / 2 ** 15, least)), options);
  const weights = quantiseWeights(lambdas.map((value) => value / posed.level));
  return { ...posed, first: [{ name: "weigh", args: [weights] }] };
}

export async function solveWith(
  entry: SolverEntry,
  request: SolveRequest,
  open = openShipped,
): Promise<Solution> {
  const { set = {}, engine = "node", lambda, weights, warm } = request;
  checkSettings(entry, set);
  checkLevels(request);
  const [matrix, y] = matched(request);
  checkWeights(request, entry, matrix.columns);
  const { words, columnScales, storage } = storeMatrix(matrix, set);
  const asked = { ...optionsFor(request, entry, matrix), ...storage };
  const hasFewProblems = matrix.columns > 256 && y.columns * matrix.rows < 4 * matrix.columns;
  const options = hasFewProblems ? withLazyGram(asked) : asked;
  const prior = Array.from(weights ?? columnScales.map(() => 1));
  const sigmaEstimated = request.sigma === undefined && lambda === undefined;
  // A solution carries over only if every y has the same step.
  const how = { warm, fullScale: warm ? peak(y.data) : undefined };

  return using(await open(entry, options, engine), (running) => {
    const lambdas = columnScales.map((scale, n) => (lambda ?? 0) * scale * prior[n]);
    const given = lambda === undefined ? request.sigma : Math.sqrt(2 * lambda);
    const ys = Array.from({ length: y.columns }, (_, i) => column(y, i));
    const sigmas = ys.map((values) => given ?? estimateSigma(matrix, values));
    const posed = ys.map((values, i): Posed =>
      options.lasso ? poseLasso(matrix, values, lambdas, how) : pose(matrix, values, sigmas[i], how),
    );
    const calls: Call[] = [
      { name: "load", args: [words] },
      ...(weights && !options.lasso ? [{ name: "weigh", args: [quantiseWeights(prior)] }] : []),
      ...posed.flatMap(({ first = [], calls }) => [...first, ...calls, ...REPORTS]),
    ];
    const outcomes = running.run(calls, { isLast: true });
    const [statuses, exponents, updates, supports] = [
      posed[0].calls[0].name,
      "exponent",
      "updates",
      "supportSize",
    ].map((name) => outcomes.filter((_, i) => calls[i].name === name).map(({ result }) => Number(result)));
    const x = zeros(matrix.columns, y.columns, matrix.complex);
    const problems = posed.map(({ solution }, i): ProblemReport => {
      solution(exponents[i], columnScales, column(x, i));
      return {
        status: STATUSES[statuses[i]],
        support: supports[i],
        updates: updates[i],
        sigma: lambda === undefined ? sigmas[i] : undefined,
      };
    });
    return { kernel: entry.name, x, problems, sigmaEstimated };
  });
}
