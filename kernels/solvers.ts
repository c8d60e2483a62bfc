/** The batch solvers. */
export { Hl0Dcd, type Hl0DcdOptions } from "./hl0-dcd.js";
export { BUDGET_SPENT, CONVERGED, SATURATED, SUPPORT_FULL } from "./parts/status.js";
