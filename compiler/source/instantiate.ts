/** Picks the kernel's class and builds it in Node with the user's options. */

import { ts } from "#ts-morph";
import { diagnostics, Refusal } from "../diagnostics.js";
import { messageOf, UsageError } from "../errors.js";
import { LIMITS } from "../limits.js";
import { withTimeLimit } from "../time-limit.js";
import { Declarations, prototypeChain } from "./declarations.js";
import type { Sources } from "./parse.js";
import type { RunningModule, Scope } from "./run.js";

export interface Construction {
  /** Which exported class is the kernel, if the file has several. */
  readonly className?: string;
  /** The constructor's options, or its parameters by name. */
  readonly options?: Readonly<Record<string, unknown>>;
}

export interface Instance {
  readonly running: ReadonlyMap<string, RunningModule>;
  readonly declarations: Declarations;
  /** The main module's exports. */
  readonly exports: Scope;
  /** Absent if the file exports only functions. */
  readonly object?: Scope;
}

type Constructor = new (...args: unknown[]) => Scope;

function chooseClass(
  sources: Sources,
  { exports, declarations }: Instance,
  wanted?: string,
): Constructor | undefined {
  const names = Object.keys(exports).filter((name) => declarations.classes.has(exports[name]));
  if (wanted !== undefined && !names.includes(wanted)) {
    throw new UsageError(`The file exports no class ${wanted}. It exports: ${names.join(", ") || "none"}.`);
  }
  // A class that the file itself builds or extends is a part of the kernel, not the kernel.
  const isPart = (name: string): boolean =>
    new RegExp(`\\b(new|extends)\\s+${name.replaceAll("$", "\\$")}\\b`).test(
      names
        .filter((other) => other !== name)
        .map((other) => declarations.classes.get(exports[other])!.getText())
        .join(),
    );
  const chosen = wanted
    ? [wanted]
    : names.includes("default")
      ? ["default"]
      : names.filter((n) => !isPart(n));
  if (chosen.length > 1) {
    throw new Refusal(
      sources.spanOf(declarations.classes.get(exports[chosen[1]])!),
      diagnostics.manyClasses(chosen),
    );
  }
  return exports[chosen[0]] as Constructor | undefined;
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

function construct(sources: Sources, declarations: Declarations, Kernel: Constructor, options: Scope): Scope {
  const node = prototypeChain(Kernel)
    .flatMap((link) => [...(declarations.classes.get(link)?.members ?? [])])
    .find(
      (member): member is ts.ConstructorDeclaration => ts.isConstructorDeclaration(member) && !!member.body,
    );
  const parameters = node?.parameters ?? [];
  // Which options exist shows in which ones the constructor reads.
  const asked = new Set<string>();
  const watched = new Proxy(options, { get: (target, key: string) => (asked.add(key), target[key]) });
  const args = takesOptionsObject(parameters, sources)
    ? [watched]
    : parameters.map((p) => watched[p.name.getText()]);
  let object: Scope;
  try {
    object = withTimeLimit(LIMITS.constructorSeconds, () => new Kernel(...args));
  } catch (error) {
    const where = node ?? declarations.classes.get(Kernel)!;
    throw new Refusal(sources.spanOf(where), diagnostics.threw("The constructor", messageOf(error)));
  }
  if (!Object.values(object).includes(watched)) rejectUnknown(options, asked);
  return object;
}

export function instantiate(
  sources: Sources,
  run: () => Map<string, RunningModule>,
  { className, options = {} }: Construction,
): Instance {
  let running: Map<string, RunningModule>;
  try {
    running = withTimeLimit(LIMITS.constructorSeconds, run);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Refusal(
      { source: sources.main, start: 0, end: 1 },
      diagnostics.threw("The module", messageOf(error)),
    );
  }
  const declarations = new Declarations(sources, running);
  const instance = { running, declarations, exports: running.get(sources.main.path)!.exports };
  const Kernel = chooseClass(sources, instance, className);
  if (Kernel) return { ...instance, object: construct(sources, declarations, Kernel, { ...options }) };
  rejectUnknown(options, []);
  return instance;
}
