/** Opens a shipped kernel on an engine, for `solve` and `filter`. WebAssembly and the host's C come from the cache. */
import { readFileSync, realpathSync, statSync } from "node:fs";
import { cpus, hostname } from "node:os";
import type { Compiled } from "../../../compiler/compile.js";
import { emitC } from "../../../targets/c/index.js";
import { libraryFiles } from "../../../targets/c/project.js";
import { findCpu } from "../../../targets/cpus.js";
import { createKernel, type CatalogueEntry, type Settings } from "./entry.js";
import { compileShipped } from "./subject.js";
import { locateTool, ToolError } from "../../engines/tools/process.js";
import { compilerOf } from "../../engines/tools/toolchain.js";
import { builtEngine, cEngine } from "../../engines/c.js";
import { cached } from "../../engines/cache.js";
import type { Engine } from "../../engines/engine.js";
import { objectEngine } from "../../engines/node.js";
import { checkEngine, openEngine, using } from "../../engines/open.js";
import { wasmEngine } from "../../engines/wasm.js";

const HOST = findCpu("generic");

/** What a program built here depends on: the compiler, and the processor whose instructions it may use. */
function hostIdentity(): unknown {
  const compiler = realpathSync(locateTool(compilerOf({ cpu: HOST }).command)!);
  const { size, mtimeMs } = statSync(compiler);
  return [compiler, size, mtimeMs, process.platform, process.arch, hostname(), cpus()[0]?.model];
}

/** For this very processor, if the compiler knows how. */
function buildForHost({ program }: Compiled): Uint8Array {
  const code = emitC(program, { prefix: "kernel", dialect: HOST.dialect });
  const build = (flags: string[]): Uint8Array =>
    using(cEngine(code.api, libraryFiles(code), { cpu: HOST, flags }), (engine) =>
      readFileSync(engine.program),
    );
  try {
    return build(["-O3", "-march=native"]);
  } catch (error) {
    if (error instanceof ToolError) return build([]);
    throw error;
  }
}

export type Opener = typeof openShipped;

/** In Node the class runs as it is, and the compiler is never loaded. */
export async function openShipped(entry: CatalogueEntry, options: Settings, engine: string): Promise<Engine> {
  checkEngine(engine);
  if (engine === "node") return objectEngine(createKernel(entry, options));
  const compile = (): Promise<Compiled> => compileShipped(entry, { options });
  const inputs = [engine, entry.name, entry.file, options];
  if (engine === "wasm") {
    const { kernel, code } = await cached(inputs, async () => {
      const compiled = await compile();
      const { emitWasm } = await import("../../../targets/wasm/index.js");
      return { kernel: compiled.interface, code: emitWasm(compiled.program) };
    });
    return wasmEngine(kernel, code);
  }
  if (engine !== "c") return openEngine(await compile(), engine);
  const { kernel, program } = await cached([inputs, hostIdentity()], async () => {
    const compiled = await compile();
    return { kernel: compiled.interface, program: buildForHost(compiled) };
  });
  return builtEngine(kernel, program, { cpu: HOST, seconds: 86400 });
}
