/** Random programs of local arrays, views and records, and around the slower rules. SHIFTADD_PROGRAMS runs more. */
import { expect, test } from "vitest";
import { compareTargets } from "../../host/commands/verify/verify.js";
import { runTool } from "../../host/engines/tools/process.js";
import { writeFolder } from "../../host/files/output.js";
import { emitC } from "../../targets/c/index.js";
import { libraryFiles } from "../../targets/c/project.js";
import { scratch } from "../support/cli.js";
import { STRICT } from "../support/flags.js";
import { needsEngines } from "../support/needs.js";
import { bundle, compileSeeds } from "./random/batch.js";
import { checkClaims } from "./random/claims.js";
import { ruleProgram } from "./random/rules.js";
import { structuredProgram } from "./random/structures.js";

const FIRST = Number(process.env.SHIFTADD_FIRST_SEED ?? 1);
const COUNT = Number(process.env.SHIFTADD_PROGRAMS ?? 40);
const BATCH = 40;
const ON = ["wasm", "c-sanitized", "cortex-m4"];

const batches = (name, write, times, calls, least) =>
  Array.from({ length: (times * COUNT) / BATCH }, (_, i) => ({
    name,
    write,
    calls,
    least,
    first: FIRST + i * BATCH,
  }));

test.for([
  ...batches("structures", structuredProgram, 1, 24, 0.9),
  ...batches("rules", ruleProgram, 3, 300, 0.25),
])(
  "$name from seed $first stay in their intervals, and agree on every target",
  async ({ write, first, calls: count, least }, context) => {
    needsEngines(context, ...ON);
    const programs = compileSeeds(first, BATCH, count, write);
    expect(programs.length).toBeGreaterThan(least * BATCH);
    expect(programs.flatMap(({ compiled, calls }) => checkClaims(compiled, calls).breaches)).toEqual([]);

    const { subject, calls } = bundle(programs.map((each) => ({ ...each, calls: each.calls.slice(0, 40) })));
    expect(await compareTargets(subject, calls, ON)).toEqual(ON.map((target) => ({ target, ok: true })));
    const folder = scratch();
    writeFolder(folder, libraryFiles(emitC(subject.compiled.program, { prefix: "all" })));
    expect(runTool("gcc", [...STRICT, "-fsyntax-only", "all.c"], folder)).toBe("");
  },
);
