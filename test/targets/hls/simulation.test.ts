/** C simulation in both dialects, and the structure of the same source: every shipped kernel, and random programs. */
import { expect, test } from "vitest";
import { CATALOGUE } from "../../../host/families/catalogue.js";
import { forHardware } from "../../../host/commands/compile/hls.js";
import { loadSubject } from "../../../host/families/subject.js";
import { simulateC } from "../../../host/engines/hls/simulate.js";
import { bundle, compileSeeds } from "../../compiler/random/batch.js";
import { structuredProgram } from "../../compiler/random/structures.js";
import { needsTool } from "../../support/needs.js";
import { structuralFaults } from "./structure.js";
import { exactHolders, needsClang, projectOf, TOOLS, TRAPS, withWrongGolden } from "./support.js";

test.for(CATALOGUE.map((entry) => [entry.name, entry]))(
  "%s passes in both dialects, and fails with one golden value changed",
  async ([name, entry], context) => {
    needsClang(context);
    const subject = await loadSubject(forHardware({ kernel: name, set: entry.small }));
    for (const tool of TOOLS) {
      const project = projectOf(subject, tool, { parallel: 4 });
      expect(simulateC(project, { flags: TRAPS })).toEqual({ ok: true, holders: exactHolders(tool) });

      const { files, names } = project;
      const wrong = { ...files, [names.testBench]: withWrongGolden(files[names.testBench]) };
      const { ok, difference } = simulateC({ ...project, files: wrong }, { flags: ["-O0"] });
      expect(ok).toBe(false);
      expect(difference.actual ^ difference.expected).toBe(1);

      expect(structuralFaults(project.source, tool)).toEqual([]);
      for (const kind of ["memory", "axi", "stream"])
        expect(
          structuralFaults(projectOf(subject, tool, { interface: kind, parallel: 8 }, []).source, tool),
        ).toEqual([]);
    }
  },
);

test.for(CATALOGUE.filter(({ kind }) => kind === "filter").map((entry) => [entry.name, entry]))(
  "%s streams its samples with no buffer longer than one of them",
  async ([name, entry]) => {
    const takesComplex = entry.parameters.some((parameter) => parameter.name === "complex");
    for (const set of takesComplex ? [{ complex: false }, { complex: true }] : [{}]) {
      const subject = await loadSubject(forHardware({ kernel: name, set: { ...entry.small, ...set } }));
      const { ports, memories } = projectOf(subject, "vitis", {}, []).estimates;
      expect(memories.filter(({ kind, words }) => kind === "buffer" && words > 2)).toEqual([]);
      expect(new Set(ports.map(({ kind }) => kind))).toEqual(new Set(["scalar", "input", "output"]));
    }
  },
);

const COUNT = Number(process.env.SHIFTADD_PROGRAMS ?? 30);

test.for([
  [5001, { interface: "auto", parallel: 4 }],
  [5001 + COUNT, { interface: "stream", parallel: 2 }],
  [6001, { interface: "auto", parallel: 2 }, structuredProgram],
])("random programs from seed %i pass in both dialects, with %j", ([first, options, write], context) => {
  needsClang(context);
  needsTool(context, "g++");
  const programs = compileSeeds(first, COUNT, 12, write);
  expect(programs.length).toBeGreaterThan(COUNT / 2);
  const { subject, calls } = bundle(programs);
  const apart = calls.map(({ name, args }) => ({ name, args: args.map((arg) => arg.slice?.() ?? arg) }));
  for (const tool of TOOLS) {
    const project = projectOf(subject, tool, options, apart);
    expect(structuralFaults(project.source, tool)).toEqual([]);
    expect(simulateC(project, { flags: TRAPS })).toEqual({ ok: true, holders: exactHolders(tool) });
    const command = tool === "vitis" ? "g++" : "gcc";
    expect(simulateC(project, { compiler: { command, debian: command }, flags: ["-O0"] }).ok).toBe(true);
  }
});
