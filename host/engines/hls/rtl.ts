/** Synthesis and co-simulation of an HLS project by its own scripts, and what the tools' reports say. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { UsageError } from "../../../compiler/errors.js";
import type { HlsProject } from "../../../targets/hls/index.js";
import type { HlsTool } from "../../../targets/hls/tool.js";
import { writeFolder } from "../../files/output.js";
import { locateTool, runTool } from "../tools/process.js";
import { inScratch } from "../tools/scratch.js";
import type { Resources, RtlResult } from "../calls/result.js";
import { attempt, verdictOf, type Verdict } from "./simulate.js";

const SECONDS = 4 * 3600;

/** The text of every file under `folder` whose path matches. */
function readAll(folder: string, path: RegExp): string {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => path.test(name));
  return names
    .sort()
    .map((name) => readFileSync(join(folder, name), "utf8"))
    .join("\n");
}

/** How many LUTs each of yosys's cells of logic, distributed RAM or shift register takes. */
const LUTS_OF: readonly (readonly [RegExp, number])[] = [
  [/^(LUT\d|INV|SRL\w+|RAM(32|64)X1S)$/, 1],
  [/^RAM(32X1D|64X1D|128X1S)$/, 2],
  [/^RAM(32M|64M|128X1D|256X1S)$/, 4],
];

/** Reads the table of cells that yosys's `stat` prints. Its releases put the count on either side. */
function yosysResources(stat: string): Resources {
  const cells = [...stat.matchAll(/^\s+(?:([A-Z]\w+)\s+(\d+)|(\d+)\s+([A-Z]\w+))$/gm)].map(
    ([, name, many, manyFirst, nameLast]) => [name ?? nameLast, Number(many ?? manyFirst)] as const,
  );
  const total = (kind: RegExp): number =>
    cells.reduce((sum, [name, many]) => sum + (kind.test(name) ? many : 0), 0);
  return {
    luts: LUTS_OF.reduce((sum, [kind, each]) => sum + each * total(kind), 0),
    flipFlops: total(/^FD/),
    blockRams: total(/^RAMB18/) + 2 * total(/^RAMB36/),
    dsps: total(/^DSP/),
  };
}

type Run = (folder: string, entries: readonly string[]) => Verdict & { rtl?: RtlResult };

const runBambu: Run = (folder, entries) => {
  const { failure } = attempt(() => runTool("sh", ["run_bambu.sh"], folder, SECONDS));
  const log = readAll(folder, /^build[\\/](bambu|HLS_output.*simulation[^\\/]*|HLS_output.*testbench)\.log$/);
  const errors = log
    .split("\n")
    .filter((line) => /error/i.test(line))
    .slice(0, 8);
  const verdict = verdictOf(log, failure && [failure.split("\n")[0], ...errors].join("\n"));
  if (!verdict.ok) return verdict;

  // Each call is "start|end", in half cycles.
  const times = [...readAll(folder, /^build[\\/](.*[\\/])?results\.txt$/).matchAll(/(\d+)\|\s*(\d+)/g)];
  const calls = entries.flatMap((entry, i) =>
    times[i] ? [{ entry, cycles: Math.ceil((Number(times[i][2]) - Number(times[i][1])) / 2) }] : [],
  );
  const rtl: RtlResult =
    calls.length > 0 ? { cycles: calls.reduce((sum, { cycles }) => sum + cycles, 0), calls } : {};
  if (!locateTool("yosys")) return { ok: true, rtl };
  const counted = attempt(() => runTool("yosys", ["-q", "../resources.ys"], join(folder, "build"), SECONDS));
  if (counted.failure) return { ok: false, message: counted.failure, rtl };
  return {
    ok: true,
    rtl: {
      ...rtl,
      resources: yosysResources(readAll(folder, /^build[\\/]resources\.txt$/)),
      resourcesFrom: "yosys",
    },
  };
};

const runVitis: Run = (folder) => {
  const { output, failure } = attempt(() =>
    runTool("vitis-run", ["--mode", "hls", "--tcl", "run_hls.tcl"], folder, SECONDS),
  );
  const passed = /^\|\s*Verilog\|\s*Pass\|.*?(\w+)\|\s*$/m.exec(readAll(folder, /_cosim\.rpt$/));
  const verdict = verdictOf(
    output,
    failure ?? (passed ? undefined : "Vitis did not report that co-simulation passed"),
  );
  if (!verdict.ok) return verdict;
  const used = /<Resources>([^]*?)<\/Resources>/.exec(readAll(folder, /[\\/]csynth\.xml$/))?.[1];
  const amount = (tag: string): number => Number(new RegExp(`<${tag}>(\\d+)<`).exec(used!)?.[1] ?? 0);
  const resources = used && {
    luts: amount("LUT"),
    flipFlops: amount("FF"),
    blockRams: amount("BRAM_18K"),
    dsps: amount("DSP(?:48E)?"),
  };
  return {
    ok: true,
    rtl: {
      cycles: Number(passed![1]) || undefined,
      ...(resources && { resources, resourcesFrom: "Vitis's estimate" }),
    },
  };
};

const FLOWS: Readonly<Record<HlsTool["name"], { needs: readonly string[]; run: Run }>> = {
  bambu: { needs: ["bambu", "verilator"], run: runBambu },
  vitis: { needs: ["vitis-run"], run: runVitis },
};

export function requireRtlTools({ name }: HlsTool): void {
  const missing = FLOWS[name].needs.filter((command) => !locateTool(command));
  if (missing.length > 0)
    throw new UsageError(
      `--rtl on ${name} needs ${missing.join(" and ")}, not found on the PATH. Install that, or leave out --rtl for C simulation alone.`,
    );
}

/** `entries` names the entry point of each call that the test bench makes. */
export function simulateRtl(
  { tool, files }: HlsProject,
  entries: readonly string[],
): Verdict & { rtl?: RtlResult } {
  return inScratch((folder) => {
    writeFolder(folder, files);
    return FLOWS[tool.name].run(folder, entries);
  });
}
