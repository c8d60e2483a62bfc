/**
 * Random programs that mix the language's features, against TypeScript's own emitter. SHIFTADD_PROGRAMS=100000 runs
 * more of them, and SHIFTADD_FIRST_SEED others. Of each kind of failure, SHIFTADD_SHRINKS are shrunk.
 */
import { describe, expect, test } from "vitest";
import { compileSource } from "../../compiler/compile.js";
import { needsEngines, needsTool } from "../support/needs.js";
import { checkBatch, headline, programsFrom, report, shrunk, Tally } from "./mixed/campaign.js";
import { checkInNode } from "./mixed/check.js";
import { withImports } from "./mixed/program.js";
import { shrink } from "./mixed/shrink.js";
import { CPUS } from "./mixed/targets.js";

const FIRST = Number(process.env.SHIFTADD_FIRST_SEED ?? 1);
const COUNT = Number(process.env.SHIFTADD_PROGRAMS ?? 160);
const SHRINKS = Number(process.env.SHIFTADD_SHRINKS ?? 3);
const BATCH = 400;

/** The least share of the programs that must be accepted, and that must run each CPU's tuned code. */
const FLOORS = { accepted: 0.75, "cortex-m4": 0.25, "cortex-m55": 0.3, hexagon: 0.1 };

const print = (text) => process.stdout.write(`${text}\n`);

describe("mixed programs", () => {
  const tally = new Tally();
  const seen = new Map();
  const firsts = Array.from({ length: Math.ceil(COUNT / BATCH) }, (_, i) => FIRST + i * BATCH);

  test.for(firsts)(
    "from seed %i compute what TypeScript does",
    { timeout: 3_600_000 },
    async (first, context) => {
      needsTool(context, "clang");
      needsEngines(context, ...CPUS);
      const failures = await checkBatch(programsFrom(first, Math.min(BATCH, FIRST + COUNT - first)), tally);
      for (const found of failures) {
        const key = `${found.failure.target} ${found.failure.kind}`;
        seen.set(key, (seen.get(key) ?? 0) + 1);
        print(seen.get(key) <= SHRINKS ? report(await shrunk(found)) : headline(found));
      }
      print(tally);
      expect(failures.map(headline)).toEqual([]);
    },
  );

  test.for(Object.keys(FLOORS))("are enough: %s", (name, context) => {
    context.skip(tally.programs < 160, "needs 160 programs");
    expect((tally.ran[name] ?? tally[name] ?? 0) / tally.programs).toBeGreaterThanOrEqual(FLOORS[name]);
  });
});

describe("a planted fault", () => {
  const programOf = (seed, body) => ({ seed, source: withImports(body), surface: ["main"] });
  const sound = (seed) => programOf(seed, `export function main(a: I16): I32 { return a * ${seed}; }`);
  const faulty = programOf(
    2,
    `const TABLE = Int16Array.of(1, 2, 3, 4);
    function f(a: number) { return sat16(a * 3); }
    export function main(a: I16, b: I16): I32 {
      let c = f(b);
      for (let i = 0; i < 4; i++) c = wrap16(c + TABLE[i]);
      if (a !== 5) { c = Math.min(a, c) + 1; } else c = 0;
      return c - TABLE[b & 3];
    }`,
  );
  /** Its IR comes from an edited source, and its Node side from the real one. */
  const miscompiling = (from, to) => (request) => {
    const text = request.overlay[request.file].replace(from, to);
    const { program } = compileSource({ ...request, overlay: { [request.file]: text } });
    return { ...compileSource(request), program };
  };

  test("is pinned to its program, and shrinks to a few lines", async () => {
    const options = { targets: ["wasm"], compile: miscompiling("Math.min", "Math.max") };
    const failures = await checkBatch([sound(1), faulty, sound(3)], new Tally(), options);
    expect(failures.map(headline)).toEqual(["Seed 2, wasm: a difference"]);
    const small = await shrunk(failures[0], options);
    expect(small.program.source).toContain("Math.min");
    expect(small.program.source).not.toMatch(/\b(TABLE|for|if|sat16)\b/);
    expect(report(small)).toMatch(/^Seed 2, [^]*result is -?\d+, but Node gives/);
  });

  test("that stops a bundle leaves the other programs checked", async (context) => {
    needsTool(context, "clang");
    const compile = (request) => {
      const compiled = miscompiling("a * 3;", "a * 4;")(request);
      for (const table of compiled.program.tables) Object.assign(table, { length: 1, data: [1] });
      return compiled;
    };
    const failures = await checkBatch([sound(1), faulty, sound(3)], new Tally(), { targets: ["c"], compile });
    expect(failures.map(headline)).toEqual([
      expect.stringMatching(/^Seed 2, c: it fails/),
      "Seed 3, c: a difference",
    ]);
  });

  test("in the interface is found", async () => {
    const program = programOf(1, "export class Kernel { one(): I8 { return 1; } two(): I8 { return 2; } }");
    const compile = (request) => compileSource({ ...request, omit: ["two"] });
    const { failure } = await checkInNode({ ...program, surface: ["one", "two"] }, { compile });
    expect(failure.detail).toBe("two is public, but no entry point");
  });
});

test("the shrinker drops members, clauses and operands, and keeps what the failure needs", async () => {
  const source = `class A extends B { x = 1; @keep m(a) { switch (a) { case 0: f(); default: { return (g(a) + 2) * h(needle); } } } }`;
  const small = await shrink(source, (text) => /return .*needle/.test(text));
  expect(small.replace(/\s+/g, " ").trim()).toBe(
    "class A { m(a) { switch (a) { default: return needle; } } }",
  );
});
