/** The ways of keeping A and R: that they are detected, and that every solver works on each. */
import { expect, test } from "vitest";
import { storeMatrix } from "../../../host/families/solvers/structure.js";
import {
  column,
  decibels,
  fromColumns,
  Random,
  relativeError,
  scenarios,
  solveEach,
  SOLVERS,
} from "./solving.js";

const { gaussianMatrix, pilotMatrix, sparseProblem } = scenarios;
const random = new Random(6);

/** OFDM pilots in frequency: a QPSK symbol on each carrier, which sees tap n turned by −2π·carrier·n / fftSize. */
function ofdmMatrix(random, carriers, columns, fftSize) {
  const phases = carriers.map(() => (random.integer(0, 3) + 0.5) / 4);
  const tap = (n) =>
    carriers.flatMap((carrier, m) => {
      const angle = 2 * Math.PI * (phases[m] - (carrier * n) / fftSize);
      return [Math.cos(angle), Math.sin(angle)];
    });
  return scenarios.normaliseColumns(
    fromColumns(
      Array.from({ length: columns }, (_, n) => Float64Array.from(tap(n))),
      true,
    ),
  );
}

/** The same columns with other norms, as float32 would hold them. */
function rescaled(matrix) {
  const copy = { ...matrix, data: matrix.data.slice() };
  for (let n = 0; n < copy.columns; n++)
    column(copy, n).forEach((value, i, values) => (values[i] = Math.fround(value * (1 + (n % 5)))));
  return copy;
}

const firstColumns = (matrix, columns) => ({
  ...matrix,
  columns,
  data: matrix.data.slice(0, (matrix.data.length / matrix.columns) * columns),
});
const offGrid = random.distinct(32, 64).map((carrier) => carrier + random.uniform());

const MATRICES = {
  "partial circulant": [pilotMatrix(random, 32, 63), { matrixStorage: "circulant" }],
  "real partial circulant": [pilotMatrix(random, 40, 63, false), { matrixStorage: "circulant" }],
  convolution: [firstColumns(pilotMatrix(random, 40, 128, false), 50), { matrixStorage: "toeplitz" }],
  "whole circulant": [
    pilotMatrix(random, 33, 33, false),
    { matrixStorage: "circulant", gramStorage: "circulant" },
  ],
  "OFDM, all delays": [
    ofdmMatrix(random, random.distinct(32, 64), 64, 64),
    { matrixStorage: "fourier", fftSize: 64, gramStorage: "circulant" },
  ],
  "OFDM, half the delays": [
    ofdmMatrix(random, random.distinct(32, 96), 48, 96),
    { matrixStorage: "fourier", fftSize: 96, gramStorage: "toeplitz" },
  ],
  "carriers off the grid": [ofdmMatrix(random, offGrid, 48, 64), { gramStorage: "toeplitz" }],
  Gaussian: [gaussianMatrix(random, 40, 64), {}],
};

test.for(Object.keys(MATRICES))("%s: its structure is found, and costs no accuracy", async (name) => {
  const [unit, expected] = MATRICES[name];
  const matrix = rescaled(unit);
  expect({ ...storeMatrix(matrix).storage, carriers: undefined }).toEqual(expected);
  const { y } = sparseProblem(random, matrix, 3, 0.002);
  for (const { name: kernel } of SOLVERS.filter(({ complex }) => complex || !matrix.complex)) {
    const [[found], [dense]] = await Promise.all(
      [{}, { matrixStorage: "dense", gramStorage: "dense" }].map((set) =>
        solveEach(matrix, [y], { kernel, sigma: 0.002, set }),
      ),
    );
    expect([found.status, found.support], kernel).toEqual(["converged", 3]);
    expect(decibels(relativeError(found.x, dense.x)), kernel).toBeLessThan(-60);
  }
});

test.for([
  [1.5, 16, -60],
  [12, 16, -45],
  [200, 16, -30],
  [3, 12, -30],
])(
  "a convolution whose windows differ %f times in norm, in %i bits, agrees with dense storage",
  async ([spread, bits, most]) => {
    const [rows, columns] = [24, 53];
    const sequence = Array.from(
      { length: rows + columns - 1 },
      (_, i) => random.normal() * (i < 40 ? 1 : 1 / spread),
    );
    const windows = Array.from({ length: columns }, (_, n) =>
      Float64Array.from(sequence.slice(columns - 1 - n, columns - 1 - n + rows)),
    );
    const matrix = scenarios.normaliseColumns(fromColumns(windows, false));
    const y = column(matrix, 2).map((value, m) => value - 0.7 * column(matrix, 45)[m]);
    const [[found], [dense]] = await Promise.all(
      ["toeplitz", "dense"].map((matrixStorage) =>
        solveEach(matrix, [y], { sigma: 0.01, set: { matrixStorage, matrixBits: bits, solutionBits: bits } }),
      ),
    );
    expect([found.status, found.support]).toEqual(["converged", 2]);
    expect(decibels(relativeError(found.x, dense.x))).toBeLessThan(most);
  },
);

test("one wrong element spoils a structure, and a storage that does not fit is refused", () => {
  for (const [unit, expected] of Object.values(MATRICES)) {
    const matrix = { ...unit, data: unit.data.slice() };
    column(matrix, 20)[9] += 0.02;
    expect(storeMatrix(matrix).storage).toEqual({});
    for (const name of ["matrixStorage", "gramStorage"].filter((key) => key in expected))
      expect(() => storeMatrix(matrix, { [name]: expected[name] })).toThrow(/lacks that structure/);
  }
});

test.for(SOLVERS.map((entry) => [entry.name, entry]))(
  "%s gives the same bits with a Gram on demand, however few columns it keeps",
  async ([kernel, { complex }]) => {
    const matrix = pilotMatrix(random, 24, 41, complex);
    const ys = [3, 5, 4].map((count) => sparseProblem(random, matrix, count, 0.01).y);
    const run = (set) => solveEach(matrix, ys, { kernel, sigma: 0.01, warm: true, set });
    const dense = await run({});
    expect(await run({ gramStorage: "on-demand" })).toEqual(dense);
    expect(await run({ gramStorage: "on-demand", keptColumns: complex ? 2 : 4 })).toEqual(dense);
  },
);
