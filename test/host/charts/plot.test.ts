/** The plots of `solve` and `filter`. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeFolder } from "../../../host/files/output.js";
import { zeros } from "../../../host/math/matrix.js";
import { Envelope } from "../../../host/charts/adaptation.js";
import { plotSolution } from "../../../host/charts/solution.js";
import { stems } from "../../../host/charts/stems.js";
import { scratch, shiftadd } from "../../support/cli.js";

test("a long vector keeps its largest stems, and an empty one still draws", async () => {
  const vector = new Float64Array(100_000).fill(0.001).fill(-5, 777, 778);
  const { values } = stems(vector, false, "x", "Element").data;
  expect(values.length).toBeLessThanOrEqual(1024);
  expect(values).toContainEqual({ n: 777, value: -5 });
  expect(await plotSolution(zeros(1, 2, true))).toMatch(/Problem 2 of 2: 0 nonzero of 1/);
});

test("an envelope is the power in each window, whatever the blocks", () => {
  const envelope = new Envelope({ length: 2400, complex: true, sampleRate: 8 });
  for (const length of [1000, 1400]) envelope.add(new Float64Array(length).fill(Math.sqrt(50)));
  const points = envelope.points("error");
  expect(points[0]).toEqual({ signal: "error", time: 0.5, power: expect.closeTo(20) });
  expect([points[149].power, points[150].power]).toEqual([expect.closeTo(20), null]);
});

test("the commands write their plots, and refuse another format before any work", () => {
  const cwd = scratch();
  writeFolder(cwd, { "A.csv": "1,0\n0,10\n", "y.csv": "3\n10\n", "u.csv": "1\n-2\n0\n3\n".repeat(20) });
  const solving = [
    "solve",
    "--matrix",
    "A.csv",
    "--measurements",
    "y.csv",
    "--sigma",
    "0.001",
    "--out",
    "x.csv",
    "--plot",
  ];
  expect(shiftadd([...solving, "x.png"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/\.svg/),
  });
  expect(existsSync(join(cwd, "x.csv"))).toBe(false);
  expect(shiftadd([...solving, "x.svg"], { cwd })).toMatchObject({ status: 0, stderr: "" });
  expect(readFileSync(join(cwd, "x.svg"), "utf8")).toContain("2 nonzero of 2");
  const filtering = ["filter", "--input", "u.csv", "--desired", "u.csv", "--taps", "2", "--plot", "w.svg"];
  expect(shiftadd(filtering, { cwd })).toMatchObject({ status: 0, stderr: "" });
  expect(readFileSync(join(cwd, "w.svg"), "utf8")).toMatch(/Power, dB.*Final taps/s);
});
