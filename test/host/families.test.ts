/** The catalogue holds what the folders hold, and the linter keeps the folders' floors. */
import { readdirSync } from "node:fs";
import { ESLint } from "eslint";
import { expect, test } from "vitest";
import { FAMILIES } from "../../host/families/index.js";
import * as exported from "../../kernels/index.js";
import { packagePath } from "../../host/files/paths.js";

const modulesIn = (...folder) =>
  readdirSync(packagePath(...folder))
    .filter((name) => name.endsWith(".ts") && name !== "index.ts")
    .sort();

test.for(FAMILIES)(
  "each $kind has a source and an entry, and is in its family's list",
  ({ kind, kernels }) => {
    const listed = kernels.map(({ name }) => `${name}.ts`).sort();
    expect(modulesIn("kernels", `${kind}s`)).toEqual(listed);
    expect(modulesIn("host", "families", `${kind}s`, "kernels")).toEqual(listed);
  },
);

test.for(FAMILIES.flatMap(({ kernels }) => kernels))(
  "$name is exported, and reads each of its parameters",
  (entry) => {
    const read = new Set();
    const kernel = entry.create(
      new Proxy({ ...entry.small }, { get: (all, name) => (read.add(name), all[name]) }),
    );
    expect(Object.values(exported)).toContain(kernel.constructor);
    expect(entry.parameters.filter(({ name }) => !read.has(name))).toEqual([]);
  },
);

test.for([
  ["kernels/filters/x.ts", 'await import("./../../host/math/matrix.js");', 1],
  ["compiler/x.ts", 'export type T = import("../targets/cpus.js").T;', 1],
  ["host/engines/x.ts", 'import "../../kernels/solvers/mp.js";', 1],
  ["host/commands/x.ts", 'import "../families/solvers/kernels/mp.js";', 1],
  ["host/engines/x.ts", 'import "../files/paths.js";', 0],
  ["host/files/x.ts", 'import "../engines/c.js";', 1],
  ["host/math/x.ts", 'export * from "../index.js";', 1],
  ["host/engines/tools/x.ts", 'await import("../c.js");', 1],
  ["host/families/solvers/x.ts", 'import "../filters/filter.js";', 1],
  ["host/families/common/x.ts", 'export type T = import("../catalogue.js").T;', 1],
  ["host/commands/new/x.ts", 'import "../solve.js";', 1],
  ["kernels/filters/parts/x.ts", 'import "../sparls.js";', 1],
  ["kernels/common/x.ts", 'import "../solvers/parts/format.js";', 1],
])("in %s, %s has %i faults", async ([file, code, faults]) => {
  const [{ messages }] = await new ESLint({ cwd: packagePath() }).lintText(code, {
    filePath: packagePath(file),
  });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(Array(faults).fill("layout/floors"));
});
