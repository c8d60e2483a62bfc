/** Makes a solver ready for the compiler, with its matrix in flash or to be loaded at run time. */
import { UsageError } from "../../compiler/errors.js";
import type { Definition } from "../../targets/c/header.js";
import type { Preparation, Settings } from "../catalogue/entry.js";
import type { Call } from "../engines/engine.js";
import type { Matrix } from "../numeric/matrix.js";
import type { Random } from "../numeric/random.js";
import { normaliseColumns, pilotMatrix, sparseProblem } from "../numeric/scenarios.js";
import { pose, quantiseMatrix } from "./quantise.js";

type Shape = Pick<Matrix, "rows" | "columns" | "complex">;

/** The settings with the matrix's shape added. They may repeat it, but not contradict it. */
export function withShape(settings: Settings, { rows, columns, complex }: Shape): Settings & Shape {
  for (const [name, value] of Object.entries({ rows, columns, complex })) {
    if ((settings[name] ?? value) !== value)
      throw new UsageError(
        `${name}=${settings[name]} was set, but the data has ${name}=${value}. Leave it out.`,
      );
  }
  return { ...settings, rows, columns, complex };
}

function typicalCalls(random: Random, shape: Shape, baked: Matrix | undefined): Call[] {
  const matrix = baked
    ? normaliseColumns({ ...baked, data: baked.data.slice() })
    : pilotMatrix(random, shape.rows, shape.columns, shape.complex);
  const loads = baked ? [] : [{ name: "load", args: [quantiseMatrix(matrix).words] }];
  const solves = [8, 4, 16].flatMap((share) => {
    const { y, sigma } = sparseProblem(
      random,
      matrix,
      Math.ceil(Math.min(shape.rows, shape.columns) / share),
      0.01,
    );
    return pose(shape, y, sigma).calls;
  });
  return [...loads, ...solves];
}

export function prepareSolver(settings: Settings, matrix?: Matrix): Preparation {
  const options = withShape(settings, matrix ?? { rows: 64, columns: 256, complex: true, ...settings });
  const quantised = matrix && quantiseMatrix(matrix);
  const definitions: Definition[] = [
    { name: "ROWS", value: options.rows, doc: "M, the number of measurements." },
    { name: "COLUMNS", value: options.columns, doc: "N, the number of unknowns." },
    {
      name: "PARTS",
      value: options.complex ? 2 : 1,
      doc: "Words to an element. A complex one is a real part, then an imaginary one.",
    },
  ];
  if (quantised)
    definitions.push({
      name: "COLUMN_SCALES",
      value: quantised.columnScales,
      doc: "For each column, 1 / its norm in the given matrix.",
    });
  const scale = quantised ? "COLUMN_SCALES[n]" : "1 / (the norm of column n in your units)";
  return {
    options: { ...options, matrix: quantised?.words },
    omit: quantised ? ["load"] : [],
    notes:
      "Scaling. Let one integer step of y be q in your units; any Q format will do. Pass sigma as\n" +
      `round(256 * sigma / q). Element n of the solution, in your units, is x[n] * 2^exponent() * q * ${scale}.`,
    definitions,
    typicalCalls: (random) => typicalCalls(random, options, matrix),
  };
}
