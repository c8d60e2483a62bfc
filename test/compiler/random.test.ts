/** Random programs. SHIFTADD_PROGRAMS=20000 runs more of them, and SHIFTADD_FIRST_SEED others. */
import { afterAll, expect, test } from "vitest";
import { writeFolder } from "../../host/files/output.js";
import { runTool } from "../../host/engines/tools/process.js";
import { compareTargets } from "../../host/commands/verify/verify.js";
import { emitC } from "../../targets/c/index.js";
import { libraryFiles } from "../../targets/c/project.js";
import { scratch } from "../support/cli.js";
import { STRICT } from "../support/flags.js";
import { needsTool } from "../support/needs.js";
import { bundle, compileSeeds } from "./random/batch.js";
import { checkClaims } from "./random/claims.js";

const FIRST = Number(process.env.SHIFTADD_FIRST_SEED ?? 1);
const COUNT = Number(process.env.SHIFTADD_PROGRAMS ?? 300);
const BATCH = 50;
const FLAGS = ["-O0", "-fsanitize=undefined", "-fno-sanitize-recover=all"];

let accepted = 0;
afterAll(() => console.log(`${accepted} of ${COUNT} random programs were accepted`));

test.for(Array.from({ length: COUNT / BATCH }, (_, i) => FIRST + i * BATCH))(
  "programs from seed %i stay in their intervals, and agree in Node, Wasm, gcc and clang",
  async (first, context) => {
    needsTool(context, "gcc");
    needsTool(context, "clang");
    const programs = compileSeeds(first, BATCH);
    accepted += programs.length;
    expect(programs.length).toBeGreaterThan(BATCH / 2);

    const checked = programs.map(({ compiled, calls }) => checkClaims(compiled, calls));
    expect(checked.flatMap(({ breaches }) => breaches)).toEqual([]);
    expect(checked.reduce((sum, { seen }) => sum + seen, 0)).toBeGreaterThan(100 * programs.length);

    const { subject, calls } = bundle(programs);
    expect(await compareTargets(subject, calls, ["wasm"])).toEqual([{ target: "wasm", ok: true }]);
    const folder = scratch();
    writeFolder(folder, libraryFiles(emitC(subject.compiled.program, { prefix: "all" })));
    for (const command of ["gcc", "clang"]) {
      expect(runTool(command, [...STRICT, "-fsyntax-only", "all.c"], folder)).toBe("");
      const results = await compareTargets(subject, calls, ["c"], {
        compiler: { command, debian: command },
        flags: FLAGS,
      });
      expect(results).toEqual([{ target: "c", ok: true }]);
    }
  },
);

test.for([384, 1831])("program %i, which once broke the analysis, stays in its intervals", (seed) => {
  const [{ compiled, calls }] = compileSeeds(seed, 1);
  expect(checkClaims(compiled, calls).breaches).toEqual([]);
});
