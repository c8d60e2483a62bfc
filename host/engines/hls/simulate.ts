/** C simulation of an HLS project: its test bench and its source, built with the host's compiler and run. */
import { join, resolve } from "node:path";
import type { Tool } from "../../../targets/cpus.js";
import type { HlsProject } from "../../../targets/hls/index.js";
import type { HlsTool } from "../../../targets/hls/tool.js";
import { writeFolder } from "../../files/output.js";
import { isInstalled, runTool, ToolError } from "../tools/process.js";
import { inScratch } from "../tools/scratch.js";
import { describeDifference, type Difference } from "../calls/compare.js";
import type { TargetResult } from "../calls/result.js";

export type Verdict = Pick<TargetResult, "ok" | "difference" | "message">;

export interface SimulationOptions {
  /** In place of $CC or $CXX, else clang, else the system's. */
  readonly compiler?: Tool;
  readonly flags?: readonly string[];
}

/** clang comes first because it has `_BitInt`. */
export function simulationCompiler({ language }: HlsTool): Tool {
  const [chosen, clang, system] =
    language === "c"
      ? [process.env.CC, "clang", { command: "cc", debian: "gcc" }]
      : [process.env.CXX, "clang++", { command: "c++", debian: "g++" }];
  if (chosen) return { ...system, command: chosen };
  return [{ command: clang, debian: "clang" }].find(isInstalled) ?? system;
}

/** A test bench passes only by saying so. `otherwise` explains a log that names no differing value. */
export function verdictOf(log: string, otherwise: string | undefined): Verdict {
  const found = /call (\d+), (.+?): (.+)\[(\d+)\] is (-?\d+), but Node gave (-?\d+)/.exec(log);
  if (!found) {
    const message =
      otherwise ??
      (/^PASS: /m.test(log) && !/^FAIL: /m.test(log) ? undefined : "the test bench did not report a pass");
    return message ? { ok: false, message } : { ok: true };
  }
  const [, call, entry, what, index, actual, expected] = found;
  const where = /^(result|state checksum|words left in .*)$/.test(what) ? what : `${what}[${index}]`;
  const difference: Difference = {
    call: Number(call),
    entry,
    where,
    expected: Number(expected),
    actual: Number(actual),
  };
  return { ok: false, difference, message: describeDifference(difference) };
}

/** Runs tools, and gives their output or how they failed. */
export function attempt(work: () => string): { output: string; failure?: string } {
  try {
    return { output: work() };
  } catch (error) {
    if (!(error instanceof ToolError)) throw error;
    return { output: error.message, failure: error.message };
  }
}

export function simulateC(
  { tool, top, names, files }: HlsProject,
  options: SimulationOptions = {},
): Verdict & Pick<TargetResult, "holders"> {
  const { compiler = simulationCompiler(tool), flags = [] } = options;
  // Vitis's settings script sets these, and its own ap_int.h and hls_stream.h are there.
  const homes = tool.ownIntegers ? [process.env.XILINX_HLS, process.env.XILINX_VITIS] : [];
  const includes = homes.flatMap((home) => (home ? ["-isystem", resolve(home, "include")] : []));
  const standard = tool.language === "c" ? "-std=c99" : "-std=c++14";
  return inScratch((folder) => {
    writeFolder(folder, files);
    const { output, failure } = attempt(() => {
      const args = [standard, "-Wno-unknown-pragmas", `-D${top.inspect}`, ...includes, ...flags];
      runTool(compiler.command, ["-O1", ...args, "-c", names.source, "-o", "top.o"], folder);
      runTool(compiler.command, [...args, names.testBench, "top.o", "-o", "csim"], folder);
      return runTool(join(folder, "csim"), [], folder, 120);
    });
    return { ...verdictOf(output, failure), holders: /^holders: (.+)$/m.exec(output)?.[1] };
  });
}
