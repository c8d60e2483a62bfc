/** Runs a kernel's modules in Node. Each run is fresh, and exposes top-level names and #private members. */
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import { ts } from "#ts-morph";
import * as runtime from "../../runtime/index.js";
import { diagnostics, Refusal } from "../diagnostics.js";
import { messageOf } from "../errors.js";
import { erase, exportsSettle } from "./erase.js";
import { RUNTIME } from "./files.js";
import { HOOKS, Splicer, type Insertion } from "./insertions.js";
import { Links } from "./links.js";
import { allMarks, privateMarks } from "./marks.js";
import { topLevelNames } from "./names.js";
import type { Module, Sources } from "./parse.js";

export type Scope = Record<string, unknown>;

export interface RunningModule {
  readonly exports: Scope;
  /** Top-level names, live. */
  scope: Scope;
}

export interface Run {
  /** By path. */
  readonly modules: ReadonlyMap<string, RunningModule>;
  readonly links: Links;
}

/** Adds code that observes values. That code reaches `observe` as a member of `HOOKS`. */
export interface Instrument {
  readonly insertions: (module: Module) => Insertion[];
  readonly observe: (site: number, value: number) => number;
}

const RUNTIME_EXPORTS = Object.freeze({ __esModule: true, ...runtime });

function exposing(names: readonly string[]): string {
  const getters = [...new Set(names)].map((name) => `get ${name}() { return ${name}; }`);
  return `\n;${HOOKS}.expose({ ${getters.join(", ")} });`;
}

function emitted(module: Module, insertions: readonly Insertion[], names: readonly string[]): string {
  return ts.transpileModule(new Splicer(module.text, insertions).finish() + exposing(names), {
    compilerOptions: { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022, alwaysStrict: true },
  }).outputText;
}

/** TypeScript's output looks for this mark on what it imports. */
const newExports = (): Scope => Object.defineProperty({}, "__esModule", { value: true });

function requireOutside(module: Module, specifier: string): unknown {
  try {
    return createRequire(module.path)(specifier);
  } catch (error) {
    const start = Math.max(0, module.text.indexOf(specifier));
    const span = { source: module, start, end: start + specifier.length };
    throw new Refusal(span, diagnostics.badImport(specifier, messageOf(error).split("\n")[0]));
  }
}

/** Prepares the modules once. Each call of the result runs them afresh. */
function runner(
  sources: Sources,
  codeOf: (module: Module) => string,
  observe?: Instrument["observe"],
): () => Run {
  const code = new Map<Module, string>();
  return () => {
    const running = new Map<string, RunningModule>();
    const links = new Links();
    const load = (module: Module): Scope => {
      const known = running.get(module.path);
      if (known) return known.exports;
      const self: RunningModule = { exports: newExports(), scope: {} };
      running.set(module.path, self);
      const require = (specifier: string): unknown => {
        if (specifier === RUNTIME) return RUNTIME_EXPORTS;
        const path = module.imports.get(specifier);
        return path ? load(sources.modules.get(path)!) : requireOutside(module, specifier);
      };
      try {
        if (!code.has(module)) code.set(module, codeOf(module));
        const body = compileFunction(code.get(module)!, ["exports", "require", HOOKS]);
        const expose = (scope: Scope): unknown => (self.scope = scope);
        body(self.exports, require, { ...links.hooks, expose, observe });
      } catch (error) {
        if (error instanceof Refusal) throw error;
        throw new Refusal(
          { source: module, start: 0, end: 1 },
          diagnostics.threw("The module", messageOf(error)),
        );
      }
      return self.exports;
    };
    load(sources.main);
    return { modules: running, links };
  };
}

/** The run that the compiler reads: every function and class is marked, and the types are cut out where that will do. */
export function markedRunner(sources: Sources): () => Run {
  const mayErase = exportsSettle(sources);
  return runner(sources, (module) => {
    const marks = allMarks(module, sources.marked);
    const names = topLevelNames(module.ast.statements);
    const erased = mayErase ? erase(module, marks) : undefined;
    return erased === undefined ? emitted(module, marks, names) : erased + exposing(names);
  });
}

/**
 * The run that targets are compared with: the source as TypeScript emits it, with no more added than it takes to read
 * the state. `namesIn` gives the top-level names that lead to state.
 */
export function referenceRunner(
  sources: Sources,
  namesIn: (module: Module) => string[],
  instrument?: Instrument,
): () => Run {
  const codeOf = (module: Module): string =>
    emitted(module, [...privateMarks(module), ...(instrument?.insertions(module) ?? [])], namesIn(module));
  return runner(sources, codeOf, instrument?.observe);
}
