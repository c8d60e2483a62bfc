/** The solvers on their papers' scenarios, against float64 references, the oracle and known figures. */
import { expect, test } from "vitest";
import {
  failures,
  meanDb,
  medianDb,
  relativeError,
  scenarios,
  solveEach,
  SOLVERS,
  supportOf,
  trials,
} from "./solving.js";

test.for(SOLVERS.map(({ name }) => name))("%s is within 0.5 dB of its float reference", async (kernel) => {
  const scenario = { mfcd: scenarios.THAO, hcd: scenarios.SUN }[kernel] ?? scenarios.ZAKHAROV;
  const { lambda, sigma } = scenario;
  // Matching pursuit itself breaks down at 16 taps.
  const count = kernel === "mp" ? 12 : scenario.count;
  const result = await trials(
    { scenario, count, matrices: 1, each: 30 },
    lambda ? { kernel, lambda } : { kernel, sigma },
  );
  expect(Math.abs(meanDb(result.ours) - meanDb(result.reference))).toBeLessThan(0.5);
});

/** Mean MSE in dB of float64 runs with the paper's parameters, for K = 4, 8, 12 and 16. For MP at 16, the median. */
const PAPER = {
  "l1-dcd": [-38.1, -37.6, -37.4, -36.4],
  "hl1-dcd": [-38.0, -37.7, -37.4, -36.8],
  "hl0-dcd": [-37.3, -37.8, -37.8, -37.3],
  "hl0-ls": [-38.6, -39.5, -39.3, -38.7],
  mp: [-38.8, -39.2, -38.4, -36],
};

test.for(Object.keys(PAPER))("%s with the paper's parameters is within 1 dB of float", async (kernel) => {
  for (const [i, count] of [4, 8, 12, 16].entries()) {
    const { ours } = await trials({ count }, { kernel, sigma: 0.01, set: { schedule: "paper" } });
    const error = kernel === "mp" && count === 16 ? medianDb(ours) : meanDb(ours);
    expect.soft(Math.abs(error - PAPER[kernel][i]), `K = ${count}: ${error}`).toBeLessThan(1);
  }
});

test.for(["hl0-ls", "l1-dcd", "hl1-dcd"])("%s is within 0.5 dB of the oracle", async (kernel) => {
  for (const count of [4, 8, 16, 24]) {
    const { ours, oracle } = await trials({ count }, { kernel, sigma: 0.01 });
    expect.soft(medianDb(ours) - medianDb(oracle), `median, K = ${count}`).toBeLessThan(0.5);
    if (count <= 16) expect.soft(meanDb(ours) - meanDb(oracle), `mean, K = ${count}`).toBeLessThan(0.5);
    else if (kernel !== "hl0-ls") expect(failures(ours)).toBeLessThanOrEqual(1);
  }
});

test.for([
  ["l1-dcd", { control: "leading" }],
  ["l1-dcd", { shiftAdd: true }],
  ["hl1-dcd", { removal: false }],
  ["hl1-dcd", { shiftAdd: true }],
])("%s with %o is as good as with its defaults", async ([kernel, set]) => {
  const error = async (set) =>
    meanDb((await trials({ count: 8, each: 10 }, { kernel, sigma: 0.01, set })).ours);
  expect(await error(set)).toBeLessThan((await error({})) + 0.25);
});

test.for(SOLVERS.map(({ name }) => name))("%s recovers real data", async (kernel) => {
  const scenario = {
    ...scenarios.ZAKHAROV,
    matrix: (random) => scenarios.pilotMatrix(random, 96, 192, false),
  };
  const result = await trials({ scenario, count: 8, each: 10 }, { kernel, sigma: 0.01 });
  expect(meanDb(result.ours) - meanDb(result.reference)).toBeLessThan(0.5);
  expect(meanDb(result.ours)).toBeLessThan(-37);
});

test("hcd finds the exact support of 20 in 300×2000", async () => {
  const scenario = { ...scenarios.SUN, matrix: (random) => scenarios.gaussianMatrix(random, 300, 2000) };
  const { runs, ours } = await trials(
    { scenario, count: 20, sigma: 0, matrices: 1 },
    { kernel: "hcd", sigma: 0 },
  );
  const exact = runs.filter(({ x, truth }) => supportOf(x, false).join() === supportOf(truth, false).join());
  expect(exact.length).toBeGreaterThanOrEqual(90);
  expect(medianDb(ours)).toBeLessThan(-55);
});

test("prior weights on the true taps rescue a problem that is too dense without them", async () => {
  const { runs, ours } = await trials({ count: 36, matrices: 1, each: 1 }, { kernel: "l1-dcd", sigma: 0.01 });
  const [{ matrix, y, truth }] = runs;
  const likely = new Set(supportOf(truth, true).slice(0, 28));
  const weights = Array.from({ length: 256 }, (_, n) => (likely.has(n) ? 0.1 : 1));
  const [{ x }] = await solveEach(matrix, [y], { kernel: "l1-dcd", sigma: 0.01, weights });
  expect(meanDb(ours)).toBeGreaterThan(-20);
  expect(meanDb([relativeError(x, truth)])).toBeLessThan(-30);
});
