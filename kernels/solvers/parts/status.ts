/** How a solve ended. A later one in this list hides an earlier one. */
export const CONVERGED = 0;
/** The updates or the stages ran out. The solution is the best one so far. */
export const BUDGET_SPENT = 1;
/** Another column would have been added, had there been room. */
export const SUPPORT_FULL = 2;
/** A coefficient hit the end of its word. Raise `headroom`. */
export const SATURATED = 3;
