/** Builds generated C, with the harness, for one CPU, and runs it there. */
import { join } from "node:path";
import type { CApi } from "../../targets/c/api.js";
import type { Files } from "../../targets/c/project.js";
import type { Cpu, Tool } from "../../targets/cpus.js";
import { writeDriver } from "../../targets/harness/driver.js";
import { writeFolder } from "../data/output.js";
import { packagePath } from "../paths.js";
import { requireTools, runTool } from "./process.js";

export interface Build {
  readonly cpu: Cpu;
  /** In place of the CPU's usual compiler. */
  readonly compiler?: Tool;
  /** Added to every compiler run, after -O2. */
  readonly flags?: readonly string[];
}

export const SANITIZERS = ["-O1", "-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

/** The warnings that generated C is free of. */
export const STRICT = [
  "-std=c99",
  "-Wall",
  "-Wextra",
  "-Wconversion",
  "-pedantic",
  "-Werror",
  "-ffreestanding",
];

const PROGRAM = "harness.elf";
export const OBJECT = "kernel.o";

/** On the host, $CC names the compiler. */
export function compilerOf({ cpu, compiler }: Build): Tool {
  return (
    compiler ??
    (!cpu.emulator && process.env.CC ? { ...cpu.compiler, command: process.env.CC } : cpu.compiler)
  );
}

export const toolsOf = (build: Build): Tool[] => [
  compilerOf(build),
  ...(build.cpu.emulator ? [build.cpu.emulator] : []),
];

/** `files` holds <prefix>.c and <prefix>.h. The kernel alone is left in OBJECT, for measuring. */
export function buildHarness(folder: string, api: CApi, files: Files, build: Build): void {
  const { cpu, flags = [] } = build;
  requireTools(toolsOf(build), `Running on ${cpu.emulator ? cpu.name : "the host in C"}`);
  const platforms = packagePath("targets", "harness", "platforms");
  const compile = (args: readonly string[]): string =>
    runTool(compilerOf(build).command, [...cpu.flags, "-O2", ...flags, ...args], folder);
  writeFolder(folder, { ...files, "shiftadd-driver.c": writeDriver(api) });
  compile(["-c", `${api.prefix}.c`, "-o", OBJECT]);
  const link = cpu.link.map((arg) => arg.replace("{platforms}", () => platforms));
  compile([
    "-I",
    platforms,
    "shiftadd-driver.c",
    join(platforms, cpu.platform),
    OBJECT,
    ...link,
    "-o",
    PROGRAM,
  ]);
}

export function runHarness(folder: string, { emulator }: Cpu, seconds?: number): void {
  if (emulator) runTool(emulator.command, [...emulator.args, PROGRAM], folder, seconds);
  else runTool(join(folder, PROGRAM), [], folder, seconds);
}
