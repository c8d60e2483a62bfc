/** Random loops on every tuned target. SHIFTADD_LOOPS=3000 runs more of them, and SHIFTADD_FIRST_SEED others. */
import { describe, expect, test } from "vitest";
import { compilersFor, SANITIZERS } from "../../host/engines/tools/toolchain.js";
import { compareTargets } from "../../host/commands/verify/verify.js";
import { emitC } from "../../targets/c/index.js";
import { libraryFiles } from "../../targets/c/project.js";
import { findCpu } from "../../targets/cpus.js";
import { emitWasm } from "../../targets/wasm/index.js";
import { bundle, compileSeeds } from "../compiler/random/batch.js";
import { STRICT } from "../support/flags.js";
import { needsEngines, needsTool } from "../support/needs.js";
import { randomLoop } from "./loops/generator.js";

const FIRST = Number(process.env.SHIFTADD_FIRST_SEED ?? 1);
const BATCH = 60;
const BATCHES = Math.ceil(Number(process.env.SHIFTADD_LOOPS ?? BATCH) / BATCH);

/** Each CPU with a dialect of its own, and how many loops of a batch it must tune. */
const TUNED = {
  generic: 15,
  "cortex-m55": 22,
  hexagon: 8,
  "cortex-m4": 18,
  "cortex-m3": 18,
  "cortex-m0": 18,
  rv32imc: 18,
};
/** The quick run uses both compilers only where the code differs between them. */
const compilersOf = (cpu) =>
  compilersFor(cpu).slice(0, BATCHES > 1 || ["generic", "cortex-m55"].includes(cpu.name) ? 2 : 1);

describe.for(Array.from({ length: BATCHES }, (_, i) => FIRST + i * BATCH))("loops from seed %i", (first) => {
  let made;
  const batch = () => (made ??= bundle(compileSeeds(first, BATCH, 28, randomLoop)));

  test("agree with Node as SIMD128", async () => {
    const { subject, calls } = batch();
    expect(subject.compiled.program.entries.length).toBeGreaterThan(0.7 * BATCH);
    const { default: binaryen } = await import("binaryen");
    const module = binaryen.readBinary(emitWasm(subject.compiled.program).bytes);
    const functions = module.emitText().split("\n (func ");
    module.dispose();
    expect(functions.filter((text) => text.includes("v128.")).length).toBeGreaterThanOrEqual(TUNED.generic);
    expect(await compareTargets(subject, calls, ["wasm"])).toEqual([{ target: "wasm", ok: true }]);
  });

  test.for(Object.keys(TUNED))("agree with Node, without a warning, on %s", async (target, context) => {
    needsEngines(context, target);
    needsTool(context, "clang");
    const { subject, calls } = batch();
    const cpu = findCpu(target);
    const code = emitC(subject.compiled.program, { prefix: "kernel", dialect: cpu.dialect });
    expect(code.source.match(/^#if KERNEL_TUNED\n +\{/gm).length).toBeGreaterThanOrEqual(TUNED[target]);
    const source = `${code.source}#if !KERNEL_TUNED\n#error The tuned code is left out.\n#endif\n`;
    const files = libraryFiles({ ...code, source });
    for (const compiler of compilersOf(cpu)) {
      // These flags reach the host's harness too. Its clang build is sanitised, which catches a load past an array's end.
      const onHost = [
        ...STRICT,
        "-std=c11",
        ...(compiler.command === "clang" ? [...SANITIZERS, "-O0"] : ["-Wno-maybe-uninitialized"]),
      ];
      const flags = cpu.emulator ? STRICT : onHost;
      const results = await compareTargets(subject, calls, [target], { compiler, flags, files });
      expect(results, compiler.command).toEqual([{ target, ok: true }]);
    }
  });
});
