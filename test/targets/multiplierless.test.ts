/** rv32i has no multiplier, so each product or quotient in its disassembly is a call to a helper. */
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { CATALOGUE } from "../../host/families/catalogue.js";
import { cEngine } from "../../host/engines/c.js";
import { using } from "../../host/engines/open.js";
import { packagePath } from "../../host/files/paths.js";
import { loadSubject } from "../../host/families/subject.js";
import { runTool } from "../../host/engines/tools/process.js";
import { framesAt } from "../../host/engines/tools/profile.js";
import { writeFunctions } from "../../targets/c/functions.js";
import { emitC } from "../../targets/c/index.js";
import { CModule } from "../../targets/c/module.js";
import { libraryFiles } from "../../targets/c/project.js";
import { findCpu } from "../../targets/cpus.js";
import { needsEngines } from "../support/needs.js";

const cpu = findCpu("rv32i");

/** Every jump from one function to the start of another. */
function callsIn(disassembly) {
  const calls = [];
  let caller;
  for (const line of disassembly.split("\n")) {
    caller = /^\w+ <(.+)>:$/.exec(line)?.[1] ?? caller;
    const [, address, callee] = /^\s*(\w+):.*\t(?:jal|jalr|j|jr)\t.*<([^+]+)>$/.exec(line) ?? [];
    if (callee) calls.push({ address, caller, callee });
  }
  return calls;
}

/** The C functions, inlined ones too, from which a multiply or divide helper can be reached. */
function multiplying(program) {
  const code = emitC(program, { prefix: "k", dialect: cpu.dialect });
  return using(cEngine(code.api, libraryFiles(code), { cpu, flags: ["-g"] }), (engine) => {
    const folder = dirname(engine.program);
    const calls = callsIn(runTool("riscv64-unknown-elf-objdump", ["-d", engine.program], folder));
    const guilty = new Set(
      calls.map(({ callee }) => callee).filter((name) => /^__.*(mul|div|mod)/.test(name)),
    );
    const guiltyCalls = () => calls.filter(({ callee }) => guilty.has(callee));
    while (guiltyCalls().some(({ caller }) => !guilty.has(caller)))
      for (const { caller } of guiltyCalls()) guilty.add(caller);
    const addresses = guiltyCalls().map(({ address }) => address);
    return new Set(framesAt(folder, cpu, addresses).flat());
  });
}

function markedNames(program) {
  const module = new CModule(program, "k", cpu.dialect);
  writeFunctions(module);
  return program.functions
    .filter((func) => func.multiplierless)
    .map((func) => module.functionNames.get(func));
}

test("the check sees a product in an inlined function, and none in shifts", async (context) => {
  needsEngines(context, "rv32i");
  const source = `import type { I16, I32 } from "shiftadd/runtime";
    function times(a: I16, b: I16): I32 { return a * b; }
    function shifted(a: I16, b: I16): I32 { return a >> (b & 7); }
    export function both(a: I16, b: I16): I32 { return times(a, b) + shifted(a, b); }`;
  const found = multiplying((await loadSubject({ kernel: "mixed.ts", source })).compiled.program);
  expect([...found].filter((name) => name.startsWith("k_")).sort()).toEqual(["k_both", "k_times"]);
});

const SHIFT_ADD = CATALOGUE.filter(({ hardware }) => hardware?.shiftAdd).map(({ name }) => ({
  name,
  request: { kernel: name, set: { shiftAdd: true } },
}));
const CORES = ["dcd-core.ts", "mfcd-core.ts"].map((name) => ({
  name,
  request: { kernel: packagePath("examples", "cores", name) },
}));

const MFCD = { name: "mfcd", request: { kernel: "mfcd" } };

test.for([...SHIFT_ADD, MFCD, ...CORES])(
  "the @multiplierless functions of $name call no helper",
  async ({ request }, context) => {
    needsEngines(context, "rv32i");
    const { program } = (await loadSubject(request)).compiled;
    const marked = markedNames(program);
    const found = multiplying(program);
    expect(marked).not.toEqual([]);
    expect(marked.filter((name) => found.has(name))).toEqual([]);
  },
);
