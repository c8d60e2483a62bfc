/** The ℓ1 kernels given λ. */
import { expect, test } from "vitest";
import { readMatrix } from "../../../host/index.js";
import { realData } from "../../support/needs.js";
import { column, lassoObjective, median, Random, scenarios, solveEach } from "./solving.js";
import { SOLVER_REFERENCES, supportOf } from "./solving.js";

const REAL = [
  ["mfcd", {}],
  ["mfcd", { steps: "ideal" }],
  ["mfcd", { control: "cyclic" }],
  ["mfcd", { control: "cyclic", steps: "ideal" }],
  ["mfcd", { blockSize: 4 }],
  ["mfcd", { blockSize: 4, control: "cyclic" }],
];
const ANY = [
  ["l1-dcd", {}],
  ["l1-dcd", { control: "leading" }],
  ["hl1-dcd", {}],
];
const LAMBDA = 0.05;

/** Gives, for each problem, a function from an x to its relative gap to the optimum. */
function gapsOf(matrix, ys, lambda) {
  return ys.map((y) => {
    const best = lassoObjective(matrix, y, SOLVER_REFERENCES["hl1-dcd"](matrix, y, { lambda }), lambda);
    return (x) => lassoObjective(matrix, y, x, lambda) / best - 1;
  });
}

function unequal(random, matrix) {
  for (let n = 0; n < matrix.columns; n++) {
    const gain = 10 ** (2 * random.uniform() - 1);
    column(matrix, n).forEach((value, i, values) => (values[i] = value * gain));
  }
  return matrix;
}

test.for([
  ["Thao's uniform matrix", (random) => scenarios.uniformMatrix(random), [...REAL, ...ANY]],
  ["norms from 0.1 to 10", (random) => unequal(random, scenarios.uniformMatrix(random)), [REAL[0], ...ANY]],
  ["complex pilots", (random) => scenarios.pilotMatrix(random), ANY],
])("the objective is within 0.001 on %s", async ([, make, kernels]) => {
  const random = new Random(3);
  const matrix = make(random);
  const ys = [0, 1, 2].map(() => scenarios.gaussianProblem(random, matrix, matrix.complex ? 12 : 20, 0.01).y);
  const gaps = gapsOf(matrix, ys, LAMBDA);
  for (const [kernel, set] of kernels) {
    for (const [i, { x, status }] of (
      await solveEach(matrix, ys, { kernel, set, lambda: LAMBDA })
    ).entries()) {
      expect(status, `${kernel} ${JSON.stringify(set)}`).toBe("converged");
      expect(Math.abs(gaps[i](x)), `${kernel} ${JSON.stringify(set)}`).toBeLessThan(1e-3);
    }
  }
});

test("the diabetes data gives scikit-learn's objective and support", async (context) => {
  const [matrix, { data: y }] = ["A", "y"].map((name) =>
    readMatrix(realData(context, `diabetes-${name}.csv`)),
  );
  const known = Float64Array.of(0, -155.34, 517.22, 275.09, -52.55, 0, -210.14, 0, 483.92, 33.66);
  const objective = (x) => lassoObjective(matrix, y, x, 44.2);
  const ours = await Promise.all(
    [...REAL, ...ANY].map(
      async ([kernel, set]) => (await solveEach(matrix, [y], { kernel, set, lambda: 44.2 }))[0].x,
    ),
  );
  const references = ["mfcd", "l1-dcd", "hl1-dcd"].map((name) =>
    SOLVER_REFERENCES[name](matrix, y, { lambda: 44.2 }),
  );
  for (const x of [...ours, ...references]) {
    expect(Math.abs(objective(x) / objective(known) - 1)).toBeLessThan(1e-3);
    expect(supportOf(x, false)).toEqual(supportOf(known, false));
    known.forEach((value, n) => expect(Math.abs(x[n] - value)).toBeLessThan(1));
  }
});

test("greedy steps that are powers of two need at most 2.5 times the iterations of ideal ones", async () => {
  const random = new Random(4);
  const matrix = scenarios.uniformMatrix(random);
  const ys = Array.from({ length: 9 }, () => scenarios.gaussianProblem(random, matrix, 20, 0.01).y);
  const gaps = gapsOf(matrix, ys, LAMBDA);
  const medianGap = async (steps, maxUpdates) => {
    const results = await solveEach(matrix, ys, {
      kernel: "mfcd",
      lambda: LAMBDA,
      set: { steps, maxUpdates },
    });
    return median(results.map(({ x }, i) => gaps[i](x)));
  };
  // Bisects for a budget with which the ideal steps do not yet get there.
  let [tooFew, enough] = [32, 288];
  while (enough - tooFew > 8) {
    const middle = (tooFew + enough) / 2;
    if ((await medianGap("ideal", middle)) < 1e-3) enough = middle;
    else tooFew = middle;
  }
  expect(await medianGap("power-of-two", 2.5 * tooFew)).toBeLessThan(1e-3);
});
