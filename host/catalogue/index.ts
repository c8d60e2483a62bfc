/** The shipped kernels. Adding one is its source and one entry. */
import { messageOf, UsageError } from "../../compiler/errors.js";
import type { CatalogueEntry, Settings } from "./entry.js";
import { FILTERS } from "./filters.js";
import { SOLVERS } from "./solvers.js";

export const CATALOGUE: readonly CatalogueEntry[] = [...SOLVERS, ...FILTERS];

export function findKernel<E extends CatalogueEntry>(name: string, among: readonly E[]): E {
  const entry = among.find((candidate) => candidate.name === name);
  if (entry) return entry;
  const kind = CATALOGUE.find((candidate) => candidate.name === name)?.kind;
  const problem = kind ? `${name} is a ${kind}` : `There is no kernel "${name}"`;
  throw new UsageError(`${problem}. Choose from: ${among.map((candidate) => candidate.name).join(", ")}.`);
}

export function checkSettings({ name, parameters }: CatalogueEntry, settings: Settings): void {
  for (const [key, value] of Object.entries(settings)) {
    const parameter = parameters.find((candidate) => candidate.name === key);
    if (!parameter)
      throw new UsageError(
        `${name} has no parameter "${key}". It has: ${parameters.map((p) => p.name).join(", ")}.`,
      );
    if (typeof value !== parameter.type) {
      throw new UsageError(
        `${name}: ${key} must be ${parameter.type === "boolean" ? "true or false" : `a ${parameter.type}`}, not "${value}".`,
      );
    }
  }
}

/** Builds a shipped kernel in Node. If its constructor objects, that is the settings' fault. */
export function createKernel(entry: CatalogueEntry, options: Settings): object {
  try {
    return entry.create(options);
  } catch (error) {
    throw new UsageError(`${entry.name}: ${messageOf(error)}`);
  }
}
