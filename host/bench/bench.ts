/** Measures kernels beside their peers on an emulated CPU. */
import { UsageError } from "../../compiler/errors.js";
import { findCpu } from "../../targets/cpus.js";
import type { Settings } from "../catalogue/entry.js";
import { checkEngine } from "../engines/open.js";
import type { BenchRow } from "./row.js";
import { benchSolver } from "./solvers.js";

export interface BenchRequest {
  /** "hl0-dcd" unless given. */
  readonly kernel?: string;
  /** "cortex-m4" unless given. */
  readonly cpu?: string;
  readonly set?: Settings;
  /** Problems to a case: 100 unless given. */
  readonly trials?: number;
}

export async function bench({
  kernel = "hl0-dcd",
  cpu = "cortex-m4",
  set = {},
  trials = 100,
}: BenchRequest = {}): Promise<{ rows: BenchRow[] }> {
  if (!findCpu(cpu).emulator)
    throw new UsageError(
      `Instructions are counted on an emulator, and ${cpu} has none. Choose another --cpu.`,
    );
  if (!Number.isInteger(trials) || trials < 1)
    throw new UsageError(`trials must be a whole number of 1 or more, not ${trials}.`);
  checkEngine(cpu);
  return { rows: await benchSolver(kernel, set, findCpu(cpu), trials) };
}
