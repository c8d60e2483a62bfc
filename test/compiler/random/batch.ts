/** Compiles random programs, and bundles the accepted ones into one kernel so that one C build serves many. */
import { compileSource, type Compiled } from "../../../compiler/compile.js";
import { CompileError } from "../../../compiler/errors.js";
import { interfaceOf } from "../../../compiler/interface.js";
import type { Call } from "../../../host/engines/engine.js";
import { Random } from "../../../host/math/random.js";
import type { Subject } from "../../../host/families/subject.js";
import { makeCalls } from "../../../host/engines/calls/vectors.js";
import { randomProgram } from "./program.js";
import { relationalProgram } from "./relations.js";

export interface Accepted {
  seed: number;
  compiled: Compiled;
  calls: Call[];
}

export const sourceOf = (seed: number): string => (seed % 4 === 0 ? relationalProgram : randomProgram)(seed);

/** Undefined if the compiler refuses the program for a range that it cannot prove. */
export function compileRandom(seed: number, callCount = 24, write = sourceOf): Accepted | undefined {
  const file = `/random/program${seed}.ts`;
  try {
    const compiled = compileSource({ file, overlay: { [file]: write(seed) } });
    return {
      seed,
      compiled,
      calls: makeCalls(compiled.interface, new Random(seed), { count: callCount, allowsInPlace: true }),
    };
  } catch (error) {
    if (error instanceof CompileError && error.diagnostics.every(({ code }) => code.startsWith("SA3")))
      return undefined;
    throw new Error(`program ${seed}: ${error.message}`, { cause: error });
  }
}

export function compileSeeds(first: number, count: number, callCount?: number, write = sourceOf): Accepted[] {
  return Array.from({ length: count }, (_, i) => compileRandom(first + i, callCount, write)).filter(
    (program) => program !== undefined,
  );
}

/** The programs as one subject. Names start with p<seed>_, which tells whose value differs. It changes their IR. */
export function bundle(programs: Accepted[]): { subject: Subject; calls: Call[] } {
  const named = (seed, name) => `p${seed}_${name}`;
  for (const { seed, compiled } of programs) {
    for (const cell of compiled.program.state) {
      Object.assign(cell, {
        name: named(seed, cell.name),
        path: { ...cell.path, seed },
      });
    }
  }
  const all = (key) => programs.flatMap(({ compiled }) => compiled.program[key]);
  const entries = programs.flatMap(({ seed, compiled }) =>
    compiled.program.entries.map((entry) => ({ ...entry, name: named(seed, entry.name) })),
  );
  const program = {
    name: "Bundle",
    entries,
    functions: all("functions"),
    state: all("state"),
    tables: all("tables"),
  };
  const instantiate = () => {
    const running = new Map(programs.map(({ seed, compiled }) => [seed, compiled.instantiate()]));
    return {
      call(whole, args) {
        const [, seed, name] = /^p(\d+)_(.*)$/.exec(whole);
        return running.get(Number(seed)).call(name, args);
      },
      read: (path) => running.get(path.seed).read(path),
    };
  };
  const compiled = { program, interface: interfaceOf(program), claims: [], narrowings: [], instantiate };
  const calls = programs.flatMap(({ seed, calls }) =>
    calls.map(({ name, args }) => ({ name: named(seed, name), args })),
  );
  return { subject: { compiled, prefix: "bundle", options: {} }, calls };
}
