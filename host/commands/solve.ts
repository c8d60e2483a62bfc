/** Solves y = Ax + noise for each column of y, with a shipped solver. */
import { findKernel } from "../families/catalogue.js";
import { openShipped } from "../families/common/open.js";
import { SOLVERS, USUAL_SOLVER } from "../families/solvers/kernels/index.js";
import { solveWith, type Solution, type SolveRequest } from "../families/solvers/solve.js";

export type { Solution, SolveRequest };

/** `open` is for a caller that keeps engines of its own. */
export async function solve(request: SolveRequest, open = openShipped): Promise<Solution> {
  return solveWith(findKernel(request.kernel ?? USUAL_SOLVER.name, SOLVERS), request, open);
}
