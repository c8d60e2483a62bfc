/** The families of shipped kernels. */
import type { CatalogueEntry } from "./common/entry.js";
import type { Family } from "./common/family.js";
import { filters } from "./filters/index.js";
import type { FilterData } from "./filters/workload.js";
import { solvers } from "./solvers/index.js";
import type { SolverData } from "./solvers/workload.js";

/** What a user may give to `tune`, for a kernel of any family. */
export interface TuningData extends Partial<SolverData>, Partial<FilterData> {}

export const FAMILIES: readonly Family[] = [solvers, filters];

export const familyOf = ({ kind }: CatalogueEntry): Family =>
  FAMILIES.find((family) => family.kind === kind)!;
