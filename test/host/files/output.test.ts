/** Outputs appear together and whole, or not at all. */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createSignal, readMatrix } from "../../../host/files/index.js";
import { Outputs, writeFiles } from "../../../host/files/output.js";
import { scratch } from "../../support/cli.js";

test.for(["e.npy", "e.csv", "e.mat"])(
  "%s is written in blocks, and has no name until it is whole",
  (name) => {
    const folder = scratch();
    const outputs = new Outputs();
    const write = createSignal(outputs, join(folder, "new folder", name), { length: 3, complex: true });
    write(Float64Array.of(1, 2, 3, 4));
    write(Float64Array.of(5, -6));
    expect(readdirSync(folder)).toEqual([]);
    outputs.commit();
    expect(readdirSync(folder, { recursive: true })).toEqual(["new folder", join("new folder", name)]);
    const data = Float64Array.of(1, 2, 3, 4, 5, -6);
    expect(readMatrix(join(folder, "new folder", name))).toEqual({
      rows: 3,
      columns: 1,
      complex: true,
      data,
    });
  },
);

test("one output that cannot be written leaves the others as they were", () => {
  const folder = scratch();
  const kept = join(folder, "kept");
  writeFileSync(kept, "old");
  mkdirSync(join(folder, "taken"));
  expect(() => writeFiles({ [kept]: "new", [join(folder, "taken")]: "" })).toThrow(/taken: it is a folder/);
  expect(() => writeFiles({ [kept]: "new", [join(kept, "below")]: "" })).toThrow(/below: not a directory/);
  expect(() => writeFiles({ [kept]: "new", [`${folder}/./kept`]: "" })).toThrow(/Two outputs/);
  expect(readdirSync(folder)).toEqual(["kept", "taken"]);
  expect(readFileSync(kept, "utf8")).toBe("old");
});
