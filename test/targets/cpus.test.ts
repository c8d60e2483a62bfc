/**
 * Generated C on every emulated CPU. Each build has the strict warnings as errors, is freestanding, and links with
 * -nostdlib, so a call to anything but libgcc fails it.
 */
import { expect, test } from "vitest";
import { CATALOGUE } from "../../host/families/catalogue.js";
import { openEngine, using } from "../../host/engines/open.js";
import { Random } from "../../host/math/random.js";
import { loadSubject } from "../../host/families/subject.js";
import { fittingCalls } from "../../host/commands/verify/fit.js";
import { callsFor, compareTargets } from "../../host/commands/verify/verify.js";
import { CLANG, CPUS, findCpu } from "../../targets/cpus.js";
import { bundle, compileSeeds } from "../compiler/random/batch.js";
import { STRICT } from "../support/flags.js";
import { needsEngines, needsTool } from "../support/needs.js";

const EMULATED = CPUS.filter((cpu) => cpu.emulator).map((cpu) => cpu.name);

async function expectSameBits(subject, calls, cpus, options = {}) {
  const results = await compareTargets(subject, calls, cpus, { flags: STRICT, ...options });
  expect(results.map(({ target, message }) => [target, message])).toEqual(
    cpus.map((cpu) => [cpu, undefined]),
  );
}

test("the table has the ten CPUs", () => {
  const cortex = [0, 3, 4, 7, 33, 55].map((model) => `cortex-m${model}`);
  expect(EMULATED).toEqual(expect.arrayContaining([...cortex, "rv32i", "rv32imc", "avr", "hexagon"]));
});

test.for(CATALOGUE)("$name matches Node on every CPU at its small size", async ({ name, small }, context) => {
  needsEngines(context, ...EMULATED);
  const subject = await loadSubject({ kernel: name, set: small });
  const calls = callsFor(subject, 1, 1);
  expect(fittingCalls(subject, calls, findCpu("avr"))).toHaveLength(calls.length);
  // Each CPU builds every other kernel as a debug build, which must work too, and is quicker to compile.
  const turn = CATALOGUE.findIndex((entry) => entry.name === name);
  for (const [parity, level] of ["-O2", "-O0"].entries()) {
    const cpus = EMULATED.filter((_, i) => (i + turn) % 2 === parity);
    await expectSameBits(subject, calls, cpus, { flags: [...STRICT, level] });
  }
});

test.for(["solver", "filter"])(
  "the first %s matches Node at its default size, under clang",
  async (kind, context) => {
    const cpus = ["cortex-m0", "cortex-m4", "cortex-m55", "rv32imc", "hexagon"];
    needsEngines(context, ...cpus);
    needsTool(context, "clang");
    const subject = await loadSubject({ kernel: CATALOGUE.find((entry) => entry.kind === kind).name });
    await expectSameBits(subject, subject.typicalCalls(new Random(1)), cpus, { compiler: CLANG });
  },
);

test.for([
  ["avr", 1001],
  ["cortex-m4", 2001],
  ["cortex-m55", 3001],
  ["hexagon", 4001],
])("random programs match Node on %s", async ([cpu, seed], context) => {
  needsEngines(context, cpu);
  const programs = compileSeeds(seed + Number(process.env.SHIFTADD_FIRST_SEED ?? 0), cpu === "avr" ? 16 : 30);
  expect(programs.length).toBeGreaterThan(7);
  const { subject, calls } = bundle(programs);
  await expectSameBits(subject, calls, [cpu], { flags: [] });
});

test("1 << 16 and 300 × 300 are whole on the AVR", async (context) => {
  needsEngines(context, "avr");
  const source = `import type { I16, I32, U8 } from "shiftadd/runtime";
      export function shift(n: U8): I32 { return 1 << n; }
      export function literal(n: U8): I32 { return (1 << 16) + n; }
      export function product(a: I16, b: I16): I32 { return a * b; }
      export function bytes(a: U8, b: U8): I32 { return a * b; }`;
  const { compiled } = await loadSubject({ kernel: "narrow.ts", source });
  const outcomes = using(await openEngine(compiled, "avr", { flags: STRICT }), (engine) =>
    engine.run([
      { name: "shift", args: [16] },
      { name: "literal", args: [0] },
      { name: "product", args: [300, 300] },
      { name: "bytes", args: [255, 255] },
    ]),
  );
  expect(outcomes.map(({ result }) => result)).toEqual([65536, 65536, 90000, 65025]);
});
