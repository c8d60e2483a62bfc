/** What the HLS tests share. */
import { goldensOf } from "../../../host/commands/compile/goldens.js";
import { hlsProject } from "../../../host/commands/compile/hls.js";
import { loadSubject } from "../../../host/families/subject.js";
import { callsFor } from "../../../host/commands/verify/verify.js";
import { findHlsTool } from "../../../targets/hls/index.js";
import { needsTool } from "../../support/needs.js";

export const TOOLS = ["vitis", "bambu"] as const;

/** Bambu compiles with -fwrapv, which would hide an overflow. AMD's header does not pass these checks itself. */
export const TRAPS = process.env.XILINX_HLS
  ? ["-O0"]
  : ["-O0", "-fsanitize=undefined", "-fsanitize-undefined-trap-on-error"];

/** With $XILINX_HLS set, the same tests run against AMD's own ap_int.h. */
export const exactHolders = (tool) => (tool === "vitis" && process.env.XILINX_HLS ? "ap_int" : "_BitInt");

export function needsClang(context) {
  needsTool(context, "clang");
  needsTool(context, "clang++", "clang");
}

export function projectOf(subject, tool, options = {}, calls = callsFor(subject, 1, 16, false)) {
  const project = hlsProject(subject, findHlsTool(tool), subject.prefix, options, goldensOf(subject, calls));
  return { ...project, source: project.files[project.names.source] as string };
}

export function subjectOf(source: string) {
  const imports =
    'import { div, expectLength, expectRange, sat16, wrap16, type I16, type U8 } from "shiftadd/runtime";';
  return loadSubject({ kernel: "/snippet/k.ts", source: `${imports}\n${source}` });
}

/** Flips the lowest bit of the first word that a test bench expects in an array. */
export function withWrongGolden(testBench: string): string {
  const changed = testBench.replace(
    /(expected\d+\[\d+\] = \{\s+)(-?\d+)/,
    (_, head, word) => head + (word ^ 1),
  );
  if (changed === testBench) throw new Error("The test bench expects no array.");
  return changed;
}
