/** The shipped kernels of every family. It leaves out their benchmarks and studies, and so loads quickly. */
import { findAmong, type CatalogueEntry } from "./common/entry.js";
import { FILTERS } from "./filters/kernels/index.js";
import { SOLVERS } from "./solvers/kernels/index.js";

export const CATALOGUE: readonly CatalogueEntry[] = [...SOLVERS, ...FILTERS];

export function findKernel<E extends CatalogueEntry>(name: string, among: readonly E[]): E {
  return findAmong(name, among, CATALOGUE);
}
