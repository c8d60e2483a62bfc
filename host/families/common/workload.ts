/** A kernel on the user's data, as `tune` sees it. */
import type { Settings } from "./entry.js";
import type { Opener } from "./open.js";
import { decibels } from "../../math/matrix.js";

export interface Workload {
  /** What the loss is, in words. */
  readonly measure: string;
  /** The settings that belong in the parameter file, beside those that are tuned. */
  readonly fixed: Settings;
  /** How many dB worse than float the kernel does with these further settings. */
  loss(set: Settings): Promise<number>;
  /** Runs the kernel on the user's data alone, and says whether its result saturated. */
  run(set: Settings, open: Opener): Promise<boolean>;
}

/** An error this far under the signal's energy is beneath a 16-bit word, and counts as none. */
const RESOLUTION = 2 ** -28;

/** The ratio of two errors' energies in dB. `signal` is the energy of what they are errors in. */
export function lossBetween(fixed: number, float: number, signal: number): number {
  const floor = RESOLUTION * signal || Number.MIN_VALUE;
  return decibels(Math.max(fixed, floor) / Math.max(float, floor));
}
