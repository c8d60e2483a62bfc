/** Each batch solver's float64 reference, by the kernel's name. They follow the kernels' default schedules. */
import type { SolverReference } from "./float-estimate.js";
import { hcd } from "./hcd.js";
import { hl0Dcd } from "./hl0-dcd.js";
import { hl0Ls } from "./hl0-ls.js";
import { hl1Dcd } from "./hl1-dcd.js";
import { l1Dcd } from "./l1-dcd.js";
import { mfcd } from "./mfcd.js";
import { mp } from "./mp.js";

export type { Levels, SolverReference } from "./float-estimate.js";
export { lassoObjective } from "./reweighting.js";

export const SOLVER_REFERENCES: Readonly<Record<string, SolverReference>> = {
  "hl0-dcd": hl0Dcd,
  "hl0-ls": hl0Ls,
  "l1-dcd": l1Dcd,
  "hl1-dcd": hl1Dcd,
  mfcd,
  hcd,
  mp,
};
