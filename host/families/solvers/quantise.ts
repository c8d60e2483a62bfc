/** From the user's units to a solver's integers, and back. */
import { LEVEL_BITS } from "../../../kernels/solvers/parts/measurements.js";
import { WEIGHT_BITS } from "../../../kernels/solvers/parts/penalty.js";
import type { Call } from "../../engines/engine.js";
import { column, partsOf, peak, type Matrix } from "../../math/matrix.js";
import { NormalEquations } from "../../math/normal-equations.js";

const FULL_SCALE = 32767;
const LARGEST_WORD = 2 ** 32 - 1;

export interface QuantisedMatrix {
  /** Each column at full scale. The kernel normalises them. */
  readonly words: Int16Array;
  /** What turns the solution for normalised columns into that for the given ones. 0 for a column of zeros. */
  readonly columnScales: readonly number[];
}

/** `values` with `fullScale` as the largest word, and the size of one integer step. */
export function quantise(
  values: Float64Array,
  fullScale = peak(values),
): { words: Int16Array; step: number } {
  const largest = fullScale || 1;
  const words = new Int16Array(values.length);
  for (let i = 0; i < words.length; i++) words[i] = Math.floor((values[i] / largest) * FULL_SCALE + 0.5);
  return { words, step: largest / FULL_SCALE };
}

export function quantiseMatrix(matrix: Matrix): QuantisedMatrix {
  const words = new Int16Array(matrix.data.length);
  for (let n = 0; n < matrix.columns; n++)
    words.set(quantise(column(matrix, n)).words, n * matrix.rows * partsOf(matrix));
  return { words, columnScales: NormalEquations.of(matrix).scales };
}

/** Weights as `weigh` takes them. */
export function quantiseWeights(weights: readonly number[]): Uint32Array {
  return Uint32Array.from(weights, (weight) => Math.min(LARGEST_WORD, Math.round(weight * 2 ** WEIGHT_BITS)));
}

export interface PoseOptions {
  /** Whether to start from the last solution. */
  readonly warm?: boolean;
  /** The value that becomes the largest word. It is y's own peak unless given. */
  readonly fullScale?: number;
}

export interface PosedProblem {
  /** `solve`, then `exponent`. */
  readonly calls: readonly [Call, Call];
  /** The level that the kernel is given, once rounded, in the user's units. */
  readonly level: number;
  /** The solution in the user's units, once the calls have run. It is written into `zeros` if that is given. */
  readonly solution: (
    exponent: number,
    columnScales: readonly number[],
    zeros?: Float64Array,
  ) => Float64Array;
}

/** `level` is σ, or a lasso's λ. */
export function pose(
  shape: Pick<Matrix, "columns" | "complex">,
  y: Float64Array,
  level: number,
  { warm, fullScale }: PoseOptions = {},
): PosedProblem {
  const parts = partsOf(shape);
  const { words, step } = quantise(y, fullScale);
  const x = new Int16Array(shape.columns * parts);
  const word = Math.min(LARGEST_WORD, Math.round((level / step) * 2 ** LEVEL_BITS));
  return {
    calls: [
      { name: warm ? "solveWarm" : "solve", args: [words, word, x] },
      { name: "exponent", args: [] },
    ],
    level: (word * step) / 2 ** LEVEL_BITS,
    solution(exponent, columnScales, values = new Float64Array(x.length)) {
      const unit = 2 ** exponent * step;
      for (let i = 0; i < x.length; i++)
        if (x[i] !== 0) values[i] = x[i] * unit * columnScales[i >> (parts - 1)];
      return values;
    },
  };
}
