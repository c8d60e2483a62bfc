/** Picks the kernel's class and builds it in Node with the user's options. */

import { ts } from "#ts-morph";
import { diagnostics, Refusal } from "../diagnostics.js";
import { messageOf, UsageError } from "../errors.js";
import type { Span } from "../ir.js";
import { LIMITS } from "../limits.js";
import { withTimeLimit } from "../time-limit.js";
import { Declarations, prototypeChain } from "./declarations.js";
import type { Sources } from "./parse.js";
import { markedRunner, type Run, type Scope } from "./run.js";

export interface Construction {
  /** Which exported class is the kernel, if the file has several. */
  readonly className?: string;
  /** The constructor's options, or its parameters by name. */
  readonly options?: Readonly<Record<string, unknown>>;
}

/** How the kernel's object is made. */
export interface Recipe {
  readonly exported: string;
  /** The constructor's parameters by name. Absent if it takes one object of options. */
  readonly parameters?: readonly string[];
  /** Where a failure is reported. */
  readonly span: Span;
}

/** A kernel that the compiler can read. */
export interface Instance {
  readonly run: Run;
  readonly declarations: Declarations;
  /** The main module's exports. */
  readonly exports: Scope;
  /** These three are absent if the file exports only functions. */
  readonly recipe?: Recipe;
  readonly object?: Scope;
  /** The options as the constructor got them, behind a proxy that only watches. */
  readonly watched?: Scope;
}

function chooseClass(
  sources: Sources,
  exports: Scope,
  declarations: Declarations,
  wanted?: string,
): string | undefined {
  const classes = Object.keys(exports).filter(
    (name) => typeof exports[name] === "function" && declarations.classes.has(exports[name]),
  );
  if (wanted !== undefined && !classes.includes(wanted)) {
    throw new UsageError(`The file exports no class ${wanted}. It exports: ${classes.join(", ") || "none"}.`);
  }
  const nodeOf = (name: string): ts.ClassLikeDeclaration => declarations.classes.get(exports[name])!;
  // A class expression, or one that a function made, is the kernel only if nothing else could be.
  const declared = classes.filter((name) => ts.isSourceFile(nodeOf(name).parent));
  const hasFunctions = Object.values(exports).some((value) => declarations.callable(value).node);
  const names = declared.length > 0 || hasFunctions ? declared : classes;
  // A class that the file itself builds or extends is a part of the kernel, not the kernel.
  const isPart = (name: string): boolean =>
    new RegExp(`\\b(new|extends)\\s+${name.replaceAll("$", "\\$")}\\b`).test(
      names
        .filter((other) => other !== name)
        .map((other) => nodeOf(other).getText())
        .join(),
    );
  const chosen = wanted
    ? [wanted]
    : names.includes("default")
      ? ["default"]
      : names.filter((n) => !isPart(n));
  if (chosen.length > 1)
    throw new Refusal(sources.spanOf(nodeOf(chosen[1])), diagnostics.manyClasses(chosen));
  return chosen[0];
}

function takesOptionsObject(parameters: readonly ts.ParameterDeclaration[], sources: Sources): boolean {
  if (parameters.length !== 1) return false;
  const [{ name, initializer, type }] = parameters;
  if (ts.isObjectBindingPattern(name) || (initializer && ts.isObjectLiteralExpression(initializer)))
    return true;
  if (!type) return false;
  return (
    /^(Partial|Readonly)</.test(type.getText()) ||
    sources.checker.getTypeFromTypeNode(type).getProperties().length > 0
  );
}

function rejectUnknown(options: Scope, known: Iterable<string>): void {
  const names = [...known];
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  throw new UsageError(`The kernel has no parameter "${unknown}". It has: ${names.join(", ") || "none"}.`);
}

function recipeFor(sources: Sources, declarations: Declarations, exports: Scope, exported: string): Recipe {
  const Kernel = exports[exported] as object;
  const node = prototypeChain(Kernel)
    .flatMap((link) => [...(declarations.classes.get(link)?.members ?? [])])
    .find(
      (member): member is ts.ConstructorDeclaration => ts.isConstructorDeclaration(member) && !!member.body,
    );
  const parameters = node?.parameters ?? [];
  return {
    exported,
    parameters: takesOptionsObject(parameters, sources) ? undefined : parameters.map((p) => p.name.getText()),
    span: sources.spanOf(node ?? declarations.classes.get(Kernel)!),
  };
}

export function construct({ exported, parameters, span }: Recipe, exports: Scope, options: Scope): Scope {
  const Kernel = exports[exported] as new (...args: unknown[]) => Scope;
  const args = parameters?.map((name) => options[name]) ?? [options];
  try {
    return withTimeLimit(LIMITS.constructorSeconds, () => new Kernel(...args));
  } catch (error) {
    throw new Refusal(span, diagnostics.threw("The constructor", messageOf(error)));
  }
}

export function runModules(sources: Sources, start: () => Run): Run {
  try {
    return withTimeLimit(LIMITS.constructorSeconds, start);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Refusal(
      { source: sources.main, start: 0, end: 1 },
      diagnostics.threw("The module", messageOf(error)),
    );
  }
}

export function instantiate(sources: Sources, { className, options = {} }: Construction): Instance {
  const run = runModules(sources, markedRunner(sources));
  const { exports } = run.modules.get(sources.main.path)!;
  const atFirst = new Declarations(sources, run);
  const exported = chooseClass(sources, exports, atFirst, className);
  if (exported === undefined) {
    rejectUnknown(options, []);
    return { run, exports, declarations: atFirst };
  }
  const recipe = recipeFor(sources, atFirst, exports, exported);
  // Which options exist shows in which ones the constructor reads.
  const asked = new Set<string>();
  const watched = new Proxy({ ...options }, { get: (target, key: string) => (asked.add(key), target[key]) });
  const object = construct(recipe, exports, watched);
  const declarations = new Declarations(sources, run);
  if (!declarations.partsOf(object).some(([, part]) => part === watched)) rejectUnknown(options, asked);
  return { run, exports, declarations, recipe, object, watched };
}
