/** What is on offer: the kernels with their parameters, and the CPUs with their tools. */
import { CPUS } from "../../targets/cpus.js";
import type { CatalogueEntry } from "../families/common/entry.js";
import { CATALOGUE, findKernel } from "../families/catalogue.js";
import { isInstalled } from "../engines/tools/process.js";
import { toolsOf } from "../engines/tools/toolchain.js";

export interface Listing {
  readonly kernels: readonly Pick<CatalogueEntry, "name" | "kind" | "summary" | "parameters">[];
  readonly cpus: readonly {
    readonly name: string;
    /** Whether `verify` can run on it. Compiling for it needs no tool. */
    readonly installed: boolean;
    /** The Debian packages that are missing. */
    readonly missing: readonly string[];
  }[];
}

export function list(kernel?: string): Listing {
  const entries = kernel === undefined ? CATALOGUE : [findKernel(kernel, CATALOGUE)];
  const cpus = CPUS.map((cpu) => {
    const missing = [
      ...new Set(
        toolsOf({ cpu })
          .filter((tool) => !isInstalled(tool))
          .map((tool) => tool.debian),
      ),
    ];
    return { name: cpu.name, installed: missing.length === 0, missing };
  });
  return {
    kernels: entries.map(({ name, kind, summary, parameters }) => ({ name, kind, summary, parameters })),
    cpus,
  };
}
