/** Runs a shipped adaptive filter over two signals. */
import { findKernel } from "../families/catalogue.js";
import { openShipped } from "../families/common/open.js";
import { filterWith, type Filtering, type FilterRequest } from "../families/filters/filter.js";
import { FILTERS, USUAL_FILTER } from "../families/filters/kernels/index.js";

export type { Filtering, FilterRequest };

/** `open` lets a caller watch the engine. */
export async function filter(request: FilterRequest, open = openShipped): Promise<Filtering> {
  return filterWith(findKernel(request.kernel ?? USUAL_FILTER.name, FILTERS), request, open);
}
