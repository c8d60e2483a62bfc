/** What plain loops cost once they are tuned, and the cases that random loops are too short or too tame to reach. */
import { expect, test } from "vitest";
import { compileSource } from "../../compiler/compile.js";
import { openEngine, using } from "../../host/engines/open.js";
import { Random } from "../../host/math/random.js";
import { packagePath } from "../../host/files/paths.js";
import { compilersFor } from "../../host/engines/tools/toolchain.js";
import { makeCalls } from "../../host/engines/calls/vectors.js";
import { compareTargets } from "../../host/commands/verify/verify.js";
import { emitC } from "../../targets/c/index.js";
import { findCpu } from "../../targets/cpus.js";
import { STRICT } from "../support/flags.js";
import { needsEngines, needsTool } from "../support/needs.js";

function compile(body) {
  const file = "/loops/kernel.ts";
  const imports = `import { expectLength, expectRange, mulShift, wrap32, type Int, type I32, type UInt } from "shiftadd/runtime";`;
  return compileSource({ file, overlay: { [file]: `${imports}\n${body}` } });
}

const dot = (name, contract, type = "Int16Array") => `
  export function ${name}(a: ${type}, b: Int16Array): Int<53> {
    ${contract};
    expectLength(b, a.length);
    let sum = 0;
    for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
    return sum;
  }`;

const VECTOR_TARGETS = ["wasm", "c", "cortex-m55", "hexagon"];

async function expectAgreement(context, compiled, calls, targets, options = {}) {
  needsEngines(context, ...targets);
  const results = await compareTargets({ compiled, prefix: "kernel", options: {} }, calls, targets, options);
  expect(results).toEqual(targets.map((target) => ({ target, ok: true })));
}

test.for([
  ["cortex-m4", 2.2],
  ["cortex-m55", 0.7],
])(
  "a plain dot product of 256 elements on the %s takes at most %d instructions each",
  async ([cpu, most], context) => {
    needsEngines(context, cpu);
    needsTool(context, "clang");
    const compiled = compile(
      dot("fixed", "expectLength(a, 256)") + dot("free", "expectRange(a.length, 0, 4096)"),
    );
    const full = new Int16Array(256).fill(-32768);
    for (const compiler of compilersFor(findCpu(cpu))) {
      const calls = ["fixed", "free"].map((name) => ({ name, args: [full, full.slice()] }));
      const outcomes = using(await openEngine(compiled, cpu, { compiler, misaligns: true }), (engine) =>
        engine.run(calls),
      );
      for (const { result, work } of outcomes) {
        expect(result).toBe(2 ** 38);
        expect(work / 256, compiler.command).toBeLessThanOrEqual(most);
      }
    }
  },
);

test("long sums of full-scale products stay exact", async (context) => {
  const compiled = compile(
    dot("narrow", "expectRange(a.length, 0, 200000)") +
      dot("unsigned", "expectRange(a.length, 0, 200000)", "Uint16Array") +
      dot("wide", "expectRange(a.length, 0, 63)", "Int32Array"),
  );
  const calls = [32767, -32768, -1].flatMap((b) => [
    ...[32767, 32768, 70001].map((n) => ({
      name: "narrow",
      args: [new Int16Array(n).fill(-32768), new Int16Array(n).fill(b)],
    })),
    { name: "unsigned", args: [new Uint16Array(70001).fill(65535), new Int16Array(70001).fill(b)] },
    ...[-(2 ** 31), 2 ** 31 - 1].map((a) => ({
      name: "wide",
      args: [new Int32Array(63).fill(a), new Int16Array(63).fill(b)],
    })),
  ]);
  await expectAgreement(context, compiled, calls, [...VECTOR_TARGETS, "cortex-m0"]);
});

test("passes that feed one another keep their order, and a guarded index is not run past", async (context) => {
  const compiled = compile(`
    export function delay(from: Int16Array, to: Int16Array): void {
      expectLength(from, 160);
      expectLength(to, 160);
      for (let i = 1; i < 160; i++) to[i] = from[i - 1];
    }
    export function move(a: Int32Array, from: UInt<6>, to: UInt<6>): void {
      expectLength(a, 160);
      for (let i = 0; i < 96; i++) a[to + i] = a[from + i];
    }
    export function head(a: Int32Array): Int<53> {
      expectLength(a, 5);
      let sum = 0;
      for (let i = 0; i < 64; i++) if (i < 5) sum += a[i];
      return sum;
    }
    export function first(a: Int32Array): I32 {
      expectLength(a, 10);
      for (let i = 0; i < 64; i++) if (a[i] === 1 || i >= 9) return i;
      return -1;
    }`);
  const calls = makeCalls(compiled.interface, new Random(1), { count: 300, allowsInPlace: true });
  const ramp = Int16Array.from({ length: 160 }, (_, i) => i);
  calls.push({ name: "delay", args: [ramp, ramp] });
  await expectAgreement(context, compiled, calls, [...VECTOR_TARGETS, "c-sanitized", "cortex-m4"]);
});

test("many sums in one loop stay exact, whatever their types and the optimisation", async (context) => {
  const entry = (name, count, addends, total = (sum) => `wrap32(${sum})`) => {
    const each = (line) => Array.from({ length: count }, (_, j) => line(j)).join(" ");
    return `
    export function ${name}(a: Int16Array, b: Int16Array, out: Int32Array, n: UInt<6>): void {
      expectLength(a, 200); expectLength(b, 130); expectLength(out, ${count});
      ${each((j) => `let s${j} = 0;`)}
      for (let i = 0; i < ${name === "free" ? "2 * n" : 74}; i += 2) { ${each((j) => `s${j} = ${total(`s${j} ${addends(4 * j)}`)};`)} }
      ${each((j) => `out[${j}] = wrap32(s${j});`)}
    }`;
  };
  const complex = (at) => `+ a[${at} + i] * b[i] ${at % 8 ? "-" : "+"} a[${at} + i + 1] * b[i + 1]`;
  const exact = (sum) => sum;
  const compiled = compile(
    'import { wrap32 } from "shiftadd/runtime";' +
      entry("eight", 8, complex) +
      entry("free", 16, complex) +
      entry("wide", 8, complex, exact) +
      entry("mixed", 5, (at) => `- a[${at} + i] * 65535 + (b[i] > 0 ? a[i] << 16 : 3) + b[b[i] & 63]`) +
      entry("chosen", 5, (at) => `- a[${at} + i] * 65535 + (b[i] > 0 ? a[i] << 16 : 3)`) +
      entry("rising", 4, (at) => `+ (a[${at} + i] & 3) + 2000000000 + 2000000000 - 4000000000`),
  );
  const calls = makeCalls(compiled.interface, new Random(4), { count: 100, allowsInPlace: true });
  needsTool(context, "clang");
  for (const cpu of ["cortex-m0", "cortex-m4"])
    for (const compiler of compilersFor(findCpu(cpu)))
      await expectAgreement(context, compiled, calls, [cpu], { compiler, flags: STRICT });
  await expectAgreement(
    context,
    compiled,
    calls,
    ["cortex-m0", "cortex-m3", "cortex-m4", "cortex-m55", "rv32imc"],
    { flags: [...STRICT, "-O0"] },
  );
});

test("tables are read in pairs and in double words from even and odd places", async (context) => {
  const entry = (name, start, first) => `
    export function ${name}(x: Int16Array, row: UInt<3>): Int<53> {
      expectLength(x, 40);
      const start = ${start};
      let sum = 0;
      for (let i = ${first}; i < 40; i++) sum += TABLE[start + i] * x[i];
      return sum;
    }`;
  const table = "const TABLE = Int16Array.from({ length: 99 }, (_, i) => i * 7919 - 32768);";
  const compiled = compile(
    table + entry("even", "6 * row", 0) + entry("odd", "3 * row", 0) + entry("late", "6 * row", 1),
  );
  const { source } = emitC(compiled.program, { prefix: "kernel", dialect: findCpu("cortex-m4").dialect });
  expect(source.split(/^int64_t /m).map((text) => text.includes("    KERNEL_LOAD_TWO_PAIRS("))).toEqual([
    false,
    true,
    false,
    false,
  ]);
  const calls = makeCalls(compiled.interface, new Random(3), { count: 60, allowsInPlace: false });
  needsTool(context, "clang");
  for (const compiler of compilersFor(findCpu("cortex-m4")))
    await expectAgreement(context, compiled, calls, ["cortex-m4"], { compiler, flags: STRICT });
});

/** With each compiler, tuned and portable, and with no warning. */
async function expectCleanAgreement(context, compiled, calls, cpu) {
  needsTool(context, "clang");
  for (const compiler of compilersFor(findCpu(cpu)))
    for (const flags of [STRICT, [...STRICT, "-DKERNEL_PORTABLE"]])
      await expectAgreement(context, compiled, calls, [cpu], { compiler, flags });
}

test("sums of high products use SMMLAR, and round their ties as Node does", async (context) => {
  const [ab, bc] = ["mulShift(a, b, 32)", "mulShift(b, c, 32)"];
  const sums = {
    added: `wrap32(c + ${ab})`,
    taken: `wrap32(a - (${ab} + c))`,
    negated: `wrap32(-${ab} - ${bc})`,
    exact: `${ab} + (c >> 2)`,
    alone: `wrap32(c - ${ab})`,
    wide: `c + ${ab}`,
  };
  const compiled = compile(
    Object.entries(sums)
      .map(([name, sum]) => `export function ${name}(a: I32, b: I32, c: I32): Int<34> { return ${sum}; }`)
      .join("\n"),
  );
  const { source } = emitC(compiled.program, { prefix: "kernel", dialect: findCpu("cortex-m4").dialect });
  const fused = source.split(/^int64_t kernel_/m).filter((text) => /return .*_add_mul_high\(/.test(text));
  expect(fused.map((text) => text.split("(")[0])).toEqual(["added", "taken", "negated", "exact"]);
  const edges = [-(2 ** 31), -32768, -1, 65536, 3 * 32768, 2 ** 31 - 1];
  const triples = edges.flatMap((a) => edges.flatMap((b) => edges.map((c) => [a, b, c])));
  const calls = Object.keys(sums).flatMap((name) => triples.map((args) => ({ name, args })));
  await expectCleanAgreement(context, compiled, calls, "cortex-m4");
});

test.for(["cortex-m0", "cortex-m4", "rv32imc"])(
  "loops through lists of indices agree at every length on the %s",
  async (cpu, context) => {
    const entry = (name, head, body) => `
      export function ${name}(list: Uint8Array, x: Int16Array, table: Int32Array): Int<53> {
        expectRange(list.length, 0, 63);
        expectLength(x, list.length);
        expectLength(table, 256);
        let sum = 0;
        for (${head}) ${body};
        return sum;
      }`;
    const upward = "let i = 0; i < list.length; i++";
    const compiled = compile(
      entry("gather", upward, "sum += table[list[i]] * x[i]") +
        entry("twice", upward, "sum += table[table[list[i]] & 255] + x[i]") +
        entry("scatter", upward, "table[list[i] >> 4] = wrap32(table[list[i] >> 4] * 3 + x[i])") +
        entry("downward", "let i = list.length - 1; i >= 0; i--", "table[list[i] >> 4] = x[i]"),
    );
    const random = new Random(4);
    const filled = (Type, length) => Type.from({ length }, () => random.integer(-(2 ** 31), 2 ** 31 - 1));
    const calls = ["gather", "twice", "scatter", "downward"].flatMap((name) =>
      Array.from({ length: 26 }, (_, n) => ({
        name,
        args: [filled(Uint8Array, n), filled(Int16Array, n), filled(Int32Array, 256)],
      })),
    );
    await expectCleanAgreement(context, compiled, calls, cpu);
  },
);

test.for(["cortex-m0", "cortex-m4", "cortex-m55"])(
  "the example's loops are free of warnings on the %s, tuned and portable",
  async (cpu, context) => {
    const compiled = compileSource({ file: packagePath("examples", "loops.ts") });
    const calls = makeCalls(compiled.interface, new Random(2), { count: 60, allowsInPlace: true });
    await expectCleanAgreement(context, compiled, calls, cpu);
  },
);
