/** The kernel as TypeScript itself would have it run. It shares no object with the one that the compiler read. */
import { types } from "node:util";
import type { Program, StatePath } from "../ir.js";
import { callWithRecords } from "../shapes.js";
import { isStorage } from "../walk.js";
import { construct, runModules, type Recipe } from "./instantiate.js";
import type { Module, Sources } from "./parse.js";
import { referenceRunner, type Instrument, type Scope } from "./run.js";

export interface Reference {
  /** Uses an entry point as TypeScript code would: by a call, a read or an assignment. */
  call(name: string, args: readonly unknown[]): unknown;
  /** A piece of the state, live. */
  read(path: StatePath): unknown;
}

/** A deep copy of arrays and plain objects. A kernel may keep an option as its state, and must not change the original. */
export function copied<T>(value: T, copies = new Map<unknown, unknown>()): T {
  if (copies.has(value)) return copies.get(value) as T;
  if (types.isTypedArray(value))
    return copies.set(value, Uint8Array.prototype.slice.call(value)).get(value) as T;
  const isPlain = Array.isArray(value) || (!!value && Object.getPrototypeOf(value) === Object.prototype);
  if (!isPlain) return value;
  const copy: Scope = Array.isArray(value) ? (value.slice() as never) : {};
  copies.set(value, copy);
  for (const [key, part] of Object.entries(value as object)) copy[key] = copied(part, copies);
  return copy as T;
}

const nameOf = ({ module, keys }: StatePath): string => JSON.stringify([module, keys]);

/** Each call of the result builds the kernel afresh. */
export function referenceBuilder(
  sources: Sources,
  { entries, state }: Program,
  recipe: Recipe | undefined,
  options: Scope,
  instrument?: Instrument,
): () => Reference {
  const paths = state.flatMap(({ path }) => [path!, ...(path!.among ?? [])]);
  const hasPointers = state.some(({ path }) => path!.among);
  const shapes = new Map(entries.map((entry) => [entry.name, entry.shapes]));
  const namesIn = ({ path }: Module): string[] =>
    paths.flatMap(({ module, keys }) => (module === path ? [keys[0]] : []));
  const start = referenceRunner(sources, namesIn, instrument);
  const accesses = new Map(entries.map(({ name, access }) => [name, access]));
  return () => {
    const { modules, links } = runModules(sources, start);
    const { exports } = modules.get(sources.main.path)!;
    const object = recipe && construct(recipe, exports, copied(options));
    const holders = { object, exports, class: recipe && exports[recipe.exported] };
    const use = (name: string, args: readonly unknown[]): unknown => {
      const { holder, key, how } = accesses.get(name)!;
      const owner = holders[holder] as Scope;
      switch (how) {
        case "get":
          return owner[key];
        case "set":
          return void (owner[key] = args[0]);
        case "call":
          return Reflect.apply(owner[key] as () => unknown, holder === "exports" ? undefined : owner, args);
      }
    };
    const live = ({ module, keys }: StatePath): unknown =>
      keys.reduce(
        (owner: unknown, key) => links.read(owner as object, key),
        module ? modules.get(module)!.scope : object,
      );
    // An array keeps the name that it has at first, whichever fields it is later passed between.
    const arrays = state.flatMap((cell) => (isStorage(cell) ? [cell.path!] : (cell.path!.among ?? [])));
    const atFirst = new Map(arrays.map((path) => [nameOf(path), live(path)]));
    return {
      call(name, args) {
        const records = shapes.get(name);
        return records ? callWithRecords(records, args, (given) => use(name, given)) : use(name, args);
      },
      read(path) {
        if (path.among) return path.among.findIndex((one) => atFirst.get(nameOf(one)) === live(path));
        return hasPointers ? (atFirst.get(nameOf(path)) ?? live(path)) : live(path);
      },
    };
  };
}
