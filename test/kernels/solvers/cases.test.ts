/** What every batch solver must get right: small and awkward inputs, statuses, budgets, warm starts and word lengths. */
import { describe, expect, test } from "vitest";
import { decibels, lassoObjective, matrixOf, mean, meanDb, Random, relativeError } from "./solving.js";
import { scenarios, solve, solveEach, SOLVERS, UsageError, vectorOf } from "./solving.js";

const { gaussianMatrix, gaussianProblem, measure, pilotMatrix, sparseProblem } = scenarios;

describe.for(SOLVERS.map((entry) => [entry.name, entry]))("%s", ([kernel, entry]) => {
  const isL1 = entry.penalty === "l1";
  async function run(matrix, y, request) {
    const { x, problems } = await solve({ kernel, matrix, measurements: vectorOf(...y), ...request });
    return { x: [...x.data], ...problems[0] };
  }
  const converged = (...x) => ({ status: "converged", x: x.map((value) => expect.closeTo(value, 2)) });
  function channel(count, seed = 1) {
    const random = new Random(seed);
    const matrix = pilotMatrix(random, 48, 96, entry.complex);
    return { random, ...sparseProblem(random, matrix, count, 0.01) };
  }

  test("unnormalised columns", async () => {
    expect(await run(matrixOf([1, 0], [0, 10]), [3, 10], { sigma: 0.001 })).toMatchObject(converged(3, 1));
  });

  test("a column of zeros, a tie and equal columns", async () => {
    const size = isL1 ? 3 : 4;
    expect(await run(matrixOf([1, 0]), [4], { lambda: 1 })).toMatchObject(converged(size, 0));
    expect(await run(matrixOf([1, 0], [0, 1]), [4, 4], { lambda: 1 })).toMatchObject(converged(size, size));
    const { x, status } = await run(matrixOf([1, 1]), [4], { lambda: 1 });
    expect([status, x[0] + x[1]]).toEqual(["converged", expect.closeTo(size, 2)]);
  });

  test("λ decides what is kept", async () => {
    const { x } = await run(matrixOf([1, 0], [0, 1]), [4, 1.3], { lambda: isL1 ? 1.4 : 0.9 });
    expect(x).toEqual([expect.closeTo(isL1 ? 2.6 : 4, 2), 0]);
  });

  test.for([{}, { sigma: 1 }, { lambda: 1 }, { lambda: 0 }])("y = 0 or A = 0, with %o", async (level) => {
    const zero = { status: "converged", x: [0, 0], support: 0 };
    expect(await run(matrixOf([1, 2], [3, 4]), [0, 0], level)).toMatchObject(zero);
    expect(await run(matrixOf([0, 0], [0, 0]), [1, 2], level)).toMatchObject(zero);
  });

  test("the scale of y changes nothing", async () => {
    const { matrix, y, truth } = channel(4);
    const errors = [];
    for (const scale of [1, 1e-9, 1e9]) {
      const [{ x }] = await solveEach(matrix, [y.map((value) => value * scale)], {
        kernel,
        sigma: 0.01 * scale,
      });
      errors.push(
        decibels(
          relativeError(
            x.map((value) => value / scale),
            truth,
          ),
        ),
      );
    }
    expect(errors[0]).toBeLessThan(-33);
    expect(errors).toEqual(errors.map(() => expect.closeTo(errors[0], 3)));
  });

  test("NaN and infinity are refused, with their place", async () => {
    await expect(run(matrixOf([1, 0], [NaN, 1]), [1, 1], {})).rejects.toThrow(/NaN at row 2, column 1/);
    await expect(run(matrixOf([1, 0], [0, 1]), [1, -Infinity], {})).rejects.toThrow(/Infinity at row 2/);
  });

  test("N = 1, and M > N with every column in use", async () => {
    expect(await run(matrixOf([2], [0], [-1]), [-6, 0, 3], { sigma: 0.001 })).toMatchObject(converged(-3));
    const random = new Random(2);
    const { matrix, y, truth } = gaussianProblem(random, gaussianMatrix(random, 40, 6), 6, 0);
    expect(await run(matrix, y, { sigma: 1e-4 })).toMatchObject(converged(...truth));
  });

  if (entry.parameters.some(({ name }) => name === "maxSupport"))
    test("a full support is reported", async () => {
      const { matrix, y } = channel(8);
      const [result] = await solveEach(matrix, [y], { kernel, sigma: 0.01, set: { maxSupport: 3 } });
      expect(result.status).toBe("support full");
      expect(result.support).toBeLessThanOrEqual(3);
    });

  test("an x that outgrows its word is solved again, or else reported", async () => {
    // Two columns 0.2 rad apart explain this y with elements of 5‖y‖.
    const matrix = matrixOf([1, Math.cos(0.2)], [0, Math.sin(0.2)]);
    const request = { lambda: 0, set: kernel === "mp" ? { maxStages: 4096 } : {} };
    const { x, status } = await run(matrix, [0, 1], request);
    expect(status).toBe("converged");
    expect(relativeError(x, [-1 / Math.tan(0.2), 1 / Math.sin(0.2)])).toBeLessThan(0.01);

    // With 0.02 rad it takes 50‖y‖, for which there is no room even then.
    const close = matrixOf([1, Math.cos(0.02)], [0, Math.sin(0.02)]);
    const far = await run(close, [0, 1], request);
    expect(far.status).toBe({ mp: "budget spent", "hl0-ls": "support full" }[kernel] ?? "saturated");
  });

  test("a budget bounds the updates, and more of it gives a better x", async () => {
    const { matrix, y } = channel(8);
    const misfits = [];
    for (const maxUpdates of [1, 3, 6]) {
      const [{ x, status, updates }] = await solveEach(matrix, [y], {
        kernel,
        sigma: 0.01,
        set: { maxUpdates },
      });
      expect(status).toBe("budget spent");
      expect(updates).toBeLessThanOrEqual(maxUpdates);
      misfits.push(lassoObjective(matrix, y, x, 0));
    }
    expect(misfits).toEqual(misfits.toSorted((a, b) => b - a));
    expect(misfits[2]).toBeLessThan(0.8 * lassoObjective(matrix, y, new Float64Array(192), 0));
  });

  test("a warm start follows a slow channel with fewer updates, and survives a new one", async () => {
    const { random, matrix, truth } = channel(6);
    const truths = Array.from({ length: 12 }, (_, t) =>
      truth.map((value, i) => value * (1 + 0.01 * t * Math.cos(i))),
    );
    const other = sparseProblem(random, matrix, 6, 0.01).truth;
    truths.push(
      other,
      other.map((value) => -3 * value),
      truth.map((value) => value / 2),
    );
    const ys = truths.map((x) => measure(random, matrix, x, 0.01));
    const [cold, warm] = await Promise.all(
      [false, true].map((warm) => solveEach(matrix, ys, { kernel, sigma: 0.01, warm })),
    );
    const error = (results) => meanDb(results.map(({ x }, t) => relativeError(x, truths[t])));
    const work = (results) => mean(results.slice(1, 12).map(({ updates }) => updates));
    expect(warm.map(({ status }) => status)).toEqual(ys.map(() => "converged"));
    expect(error(warm)).toBeLessThan(error(cold) + 1);
    expect(work(warm)).toBeLessThan(0.9 * work(cold));
  });

  test("shorter words cost accuracy, gradually", async () => {
    const { matrix, y, truth } = channel(4);
    const errors = [];
    for (const bits of [16, 12, 9]) {
      const set = { matrixBits: bits, solutionBits: bits };
      const [{ x }] = await solveEach(matrix, [y], { kernel, sigma: 0.01, set });
      errors.push(decibels(relativeError(x, truth)));
    }
    expect(errors[1]).toBeLessThan(errors[0] + 2);
    expect(errors[2]).toBeGreaterThan(errors[0]);
    expect(errors[2]).toBeLessThan(-15);
  });

  if (!entry.complex)
    test("complex data is sent to other kernels", async () => {
      const matrix = pilotMatrix(new Random(1), 4, 8);
      const refusal = solveEach(matrix, [new Float64Array(8)], { kernel, sigma: 1 });
      await expect(refusal).rejects.toThrow(isL1 ? /use l1-dcd or hl1-dcd/ : /use hl0-dcd or hl0-ls/);
      await expect(refusal).rejects.toBeInstanceOf(UsageError);
    });
});

test.for([
  ["hl0-dcd", true],
  ["hl0-dcd", false],
  ["hl0-ls", true],
  ["hl0-ls", false],
])(
  "%s does not chase its own rounding when there is little or no noise (complex: %s)",
  async ([kernel, complex]) => {
    const random = new Random(9);
    const matrix = pilotMatrix(random, 64, 256, complex);
    for (const [sigma, bits] of [
      [0, 16],
      [1e-4, 16],
      [1e-3, 12],
    ]) {
      const ys = Array.from({ length: 40 }, () => sparseProblem(random, matrix, 8, sigma).y);
      const results = await solveEach(matrix, ys, {
        kernel,
        sigma,
        set: { matrixBits: bits, solutionBits: bits },
      });
      expect(results.map(({ status }) => status)).toEqual(ys.map(() => "converged"));
      expect(mean(results.map(({ updates }) => updates))).toBeLessThan(kernel === "hl0-ls" ? 12 : 130);
      expect(mean(results.map(({ support }) => support))).toBeCloseTo(8, 0);
    }
  },
);

test("weights are checked, and scale each column's λ", async () => {
  const request = {
    kernel: "l1-dcd",
    matrix: matrixOf([1, 0], [0, 2]),
    measurements: vectorOf(4, 4),
    lambda: 1,
  };
  expect([...(await solve({ ...request, weights: [0, 2] })).x.data]).toEqual([
    expect.closeTo(4, 2),
    expect.closeTo(1.5, 2),
  ]);
  await expect(solve({ ...request, weights: [1] })).rejects.toThrow(/each of the 2 columns/);
  await expect(solve({ ...request, weights: [1, -1] })).rejects.toThrow(/Weight 2 is -1/);
  await expect(solve({ ...request, kernel: "mp", weights: [1, 1] })).rejects.toThrow(/takes no weights/);
});
