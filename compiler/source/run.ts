/**
 * Runs a kernel's modules in Node, with the types stripped. Each run is fresh, and exposes every
 * top-level name and #private member, which the compiler and `verify` must be able to read.
 */
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import { ts } from "#ts-morph";
import * as runtime from "../../runtime/index.js";
import { diagnostics, Refusal } from "../diagnostics.js";
import { messageOf } from "../errors.js";
import { erase, exportsSettle } from "./erase.js";
import { RUNTIME } from "./files.js";
import { propertyKey, topLevelNames } from "./names.js";
import type { Module, Sources } from "./parse.js";

export type Scope = Record<string, unknown>;

export interface RunningModule {
  readonly exports: Scope;
  /** Every top-level name, live. */
  scope: Scope;
}

/** Rewrites the source to observe it. The rewritten code reaches `hooks` through the name `PROBE`. */
export interface Instrument {
  readonly transform: (module: Module) => ts.TransformerFactory<ts.SourceFile>;
  readonly hooks: unknown;
}

export const PROBE = "__shiftaddProbe";
const EXPOSE = "__shiftaddExpose";
const RUNTIME_EXPORTS = Object.freeze({ __esModule: true, ...runtime });

const exposePrivateNames: ts.TransformerFactory<ts.SourceFile> = (context) => {
  const visit = (node: ts.Node): ts.Node =>
    ts.isPrivateIdentifier(node)
      ? ts.factory.createIdentifier(propertyKey(node))
      : ts.visitEachChild(node, visit, context);
  return (file) => ts.visitEachChild(file, visit, context);
};

function transpile(module: Module, mayErase: boolean, instrument?: Instrument): string {
  const names = new Set(topLevelNames(module.ast.statements));
  const getters = [...names].map((name) => `get ${name}() { return ${name}; }`);
  const expose = `\n;${EXPOSE}({ ${getters.join(", ")} });`;
  const erased = mayErase ? erase(module) : undefined;
  if (erased !== undefined) return erased + expose;
  return ts.transpileModule(module.text + expose, {
    compilerOptions: { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022, alwaysStrict: true },
    transformers: { before: [...(instrument ? [instrument.transform(module)] : []), exposePrivateNames] },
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

/** Prepares the modules once. Each call of the result runs them afresh, and gives them by path. */
export function moduleRunner(sources: Sources, instrument?: Instrument): () => Map<string, RunningModule> {
  const code = new Map<Module, string>();
  const mayErase = !instrument && exportsSettle(sources);
  return () => {
    const running = new Map<string, RunningModule>();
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
        if (!code.has(module)) code.set(module, transpile(module, mayErase, instrument));
        const body = compileFunction(code.get(module)!, ["exports", "require", EXPOSE, PROBE]);
        body(self.exports, require, (scope: Scope) => (self.scope = scope), instrument?.hooks);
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
    return running;
  };
}
