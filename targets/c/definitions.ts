/** The definitions that tuned code needs. Each is printed only if it is used. */
import type { Storage } from "../../compiler/ir.js";
import type { CModule } from "./module.js";
import type { CStmt } from "./syntax.js";

interface Definition {
  readonly includes?: readonly string[];
  readonly tuned: readonly CStmt[];
  /** For when the dialect's condition does not hold. */
  readonly portable?: readonly CStmt[];
}

const definitions = new WeakMap<CModule, Definition[]>();

/** Gives the prefixed name for `key`. One in capitals is a macro's. */
export function defineTuned(module: CModule, key: string, text: (name: string) => Definition): string {
  const { api } = module;
  const fresh = (): string =>
    key === key.toUpperCase() ? api.globals.take(`${api.macro}_${key}`) : api.global(key);
  return module.once(key, fresh, (name) => {
    const definition = text(name);
    definitions.set(module, [...(definitions.get(module) ?? []), definition]);
    module.isTuned = true;
  });
}

/** Declares a table, before its definition, to start at a whole word. */
export function alignTable(module: CModule, table: Storage): void {
  const declared = `static const ${module.typeOf(table).name} ${module.places.get(table)}[${table.length}]`;
  defineTuned(module, `aligned_${table.id}`, () => ({ tuned: [`${declared} __attribute__((aligned(4)));`] }));
}

export function tunedPrelude(module: CModule): CStmt[] {
  const all = definitions.get(module);
  if (!all) return [];
  const includes = new Set(all.flatMap((definition) => definition.includes ?? []));
  const portable = all.flatMap((definition) => definition.portable ?? []);
  return [
    `#if ${module.api.macro}_TUNED`,
    ...[...includes].map((header) => `#include <${header}>`),
    ...all.flatMap(({ tuned }) => tuned),
    ...(portable.length > 0 ? ["#else", ...portable] : []),
    "#endif",
  ];
}
