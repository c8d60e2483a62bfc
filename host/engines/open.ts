/** Opens an engine by name. */
import type { Compiled } from "../../compiler/compile.js";
import { UsageError } from "../../compiler/errors.js";
import { emitC } from "../../targets/c/index.js";
import { libraryFiles, type Files } from "../../targets/c/project.js";
import { CPUS, findCpu } from "../../targets/cpus.js";
import { roomForArguments } from "./fit.js";
import { requireTools } from "./tools/process.js";
import { SANITIZERS, toolsOf, type Build } from "./tools/toolchain.js";
import { cEngine, type CEngineOptions } from "./c.js";
import type { Engine } from "./engine.js";
import { nodeEngine } from "./node.js";
import { wasmEngine } from "./wasm.js";

export interface OpenOptions extends Partial<Omit<CEngineOptions, "cpu">> {
  readonly prefix?: string;
  /** C to run in place of what would be generated. */
  readonly files?: Files;
}

/** "c" is the host's compiler, and "c-sanitized" the same under AddressSanitizer and UBSan. */
export const ENGINES: readonly string[] = [
  "node",
  "wasm",
  "c",
  "c-sanitized",
  ...CPUS.map((cpu) => cpu.name),
];

function buildFor(name: string): Build | undefined {
  if (!ENGINES.includes(name))
    throw new UsageError(`There is no engine "${name}". Choose from: ${ENGINES.join(", ")}.`);
  if (name === "node" || name === "wasm") return undefined;
  return name === "c-sanitized"
    ? { cpu: findCpu("generic"), flags: SANITIZERS }
    : { cpu: findCpu(name === "c" ? "generic" : name) };
}

/** Refuses an unknown engine, or one whose tools are missing, before any work is done. */
export function checkEngine(name: string): void {
  const build = buildFor(name);
  if (build) requireTools(toolsOf(build), `Running on ${name}`);
}

export async function openEngine(
  compiled: Compiled,
  name: string,
  options: OpenOptions = {},
): Promise<Engine> {
  const build = buildFor(name);
  if (build) {
    roomForArguments(compiled, build.cpu);
    const code = emitC(compiled.program, { prefix: options.prefix ?? "kernel", dialect: build.cpu.dialect });
    const flags = [...(build.flags ?? []), ...(options.flags ?? [])];
    return cEngine(code.api, options.files ?? libraryFiles(code), { ...options, cpu: build.cpu, flags });
  }
  if (name === "node") return nodeEngine(compiled.interface, compiled.instantiate());
  const { emitWasm } = await import("../../targets/wasm/index.js");
  return wasmEngine(compiled.interface, emitWasm(compiled.program));
}

/** Runs `work` on an engine, and closes it afterwards. */
export function using<E extends Engine, T>(engine: E, work: (engine: E) => T): T {
  try {
    return work(engine);
  } finally {
    engine.close();
  }
}
