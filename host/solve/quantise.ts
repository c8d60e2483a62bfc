/** From the user's units to a solver's integers, and back. */
import { LEVEL_BITS } from "../../kernels/parts/measurements.js";
import type { Call } from "../engines/engine.js";
import { column, norm, partsOf, peak, type Matrix } from "../numeric/matrix.js";

const FULL_SCALE = 32767;

export interface QuantisedMatrix {
  /** Each column at full scale. The kernel normalises them. */
  readonly words: Int16Array;
  /** What turns the solution for normalised columns into that for the given ones. 0 for a column of zeros. */
  readonly columnScales: number[];
}

/** `values` at full scale, and the size of one integer step. */
export function quantise(values: Float64Array): { words: Int16Array; step: number } {
  const largest = peak(values) || 1;
  const words = new Int16Array(values.length);
  for (let i = 0; i < words.length; i++) words[i] = Math.round((values[i] / largest) * FULL_SCALE);
  return { words, step: largest / FULL_SCALE };
}

export function quantiseMatrix(matrix: Matrix): QuantisedMatrix {
  const words = new Int16Array(matrix.data.length);
  const columnScales = Array.from({ length: matrix.columns }, (_, n) => {
    const values = column(matrix, n);
    words.set(quantise(values).words, n * values.length);
    return norm(values) > 0 ? 1 / norm(values) : 0;
  });
  return { words, columnScales };
}

export interface PosedProblem {
  /** `solve`, then `exponent`. */
  readonly calls: readonly [Call, Call];
  /** The solution in the user's units, once the calls have run. */
  readonly solution: (exponent: number, columnScales: readonly number[]) => Float64Array;
}

export function pose(
  shape: Pick<Matrix, "columns" | "complex">,
  y: Float64Array,
  sigma: number,
): PosedProblem {
  const parts = partsOf(shape);
  const { words, step } = quantise(y);
  const x = new Int16Array(shape.columns * parts);
  const level = Math.min(2 ** 32 - 1, Math.round((sigma / step) * 2 ** LEVEL_BITS));
  return {
    calls: [
      { name: "solve", args: [words, level, x] },
      { name: "exponent", args: [] },
    ],
    solution(exponent, columnScales) {
      const unit = 2 ** exponent * step;
      const values = new Float64Array(x.length);
      for (let i = 0; i < x.length; i++)
        if (x[i] !== 0) values[i] = x[i] * unit * columnScales[Math.floor(i / parts)];
      return values;
    },
  };
}
