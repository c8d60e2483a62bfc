/** What `verify` says of one target. */
import type { Difference } from "./compare.js";

/** Cells of a Xilinx part. A block RAM is one of 18 Kb. */
export interface Resources {
  readonly luts: number;
  readonly flipFlops: number;
  readonly blockRams: number;
  readonly dsps: number;
}

export interface RtlResult {
  /** Of all the calls together. */
  readonly cycles?: number;
  /** Each call in order, where the tool says. */
  readonly calls?: readonly { readonly entry: string; readonly cycles: number }[];
  /** Absent for Bambu if yosys is not installed. */
  readonly resources?: Resources;
  /** The tool that counted them. */
  readonly resourcesFrom?: string;
}

export interface TargetResult {
  readonly target: string;
  readonly ok: boolean;
  /** How many calls were compared. */
  readonly calls?: number;
  readonly difference?: Difference;
  /** What differed, or how the target failed to run. */
  readonly message?: string;
  /** What was and was not run, where the target's name does not say. */
  readonly note?: string;
  /** For an HLS target: the types that held values in C simulation. Only "stdint.h" is not at the exact widths. */
  readonly holders?: string;
  readonly rtl?: RtlResult;
}
