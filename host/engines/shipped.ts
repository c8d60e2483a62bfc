/** Opens a shipped kernel on an engine, for `solve` and `filter`. */
import type { CatalogueEntry, Settings } from "../catalogue/entry.js";
import { createKernel } from "../catalogue/index.js";
import { compileShipped } from "../subject.js";
import type { Engine } from "./engine.js";
import { objectEngine } from "./node.js";
import { checkEngine, openEngine } from "./open.js";

/** In Node the class runs as it is, and the compiler is never loaded. */
export async function openShipped(entry: CatalogueEntry, options: Settings, engine: string): Promise<Engine> {
  checkEngine(engine);
  if (engine === "node") return objectEngine(createKernel(entry, options));
  return openEngine(await compileShipped(entry, { options }), engine);
}
