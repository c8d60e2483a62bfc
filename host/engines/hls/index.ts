/** Verifies one HLS target: always by C simulation, and by co-simulation of the Verilog if that is asked for. */
import type { Files } from "../../../targets/c/project.js";
import type { HlsProject } from "../../../targets/hls/index.js";
import type { TargetResult } from "../calls/result.js";
import { simulateRtl } from "./rtl.js";
import { simulateC } from "./simulate.js";

const widthsNote = (holders: string | undefined): string =>
  holders === "stdint.h"
    ? "in stdint.h words, as the exact widths need clang 14 or later"
    : `at the exact widths, with ${holders}`;

/** The entry point of each call in a test bench, which may have been written by an earlier run. */
function entriesOf({ files, names }: HlsProject): string[] {
  const text = Buffer.from(files[names.testBench]).toString();
  return [...text.matchAll(/^\/\* Call \d+: (.*) \*\/$/gm)].map(([, entry]) => entry);
}

/** `stored` is the project as a folder has it. Its source must then pass its own test bench, and the fresh one too. */
export function verifyHls(fresh: HlsProject, stored: Files | undefined, rtl: boolean): TargetResult {
  const { tool, names } = fresh;
  const target = tool.name;
  const project = stored ? { ...fresh, files: stored } : fresh;
  const benches = stored
    ? [project, { ...fresh, files: { ...stored, [names.testBench]: fresh.files[names.testBench] } }]
    : [fresh];
  let holders: string | undefined;
  for (const bench of benches) {
    const simulated = simulateC(bench);
    if (!simulated.ok)
      return {
        target,
        ...simulated,
        note: `in C simulation${stored && bench === project ? ` of the folder's ${names.testBench}` : ""}`,
      };
    holders = simulated.holders;
  }
  if (!rtl)
    return {
      target,
      ok: true,
      holders,
      note: `C simulation only, ${widthsNote(holders)}; nothing was synthesised`,
    };
  const entries = entriesOf(project);
  return {
    target,
    calls: entries.length,
    holders,
    ...simulateRtl(project, entries),
    note: `co-simulation of the Verilog from ${tool.title}`,
  };
}
