/** Estimates the noise of one problem when the user does not know it. */
import { norm, type Matrix } from "../../math/matrix.js";
import { pursue } from "./float/pursuit.js";

/** With fewer rows than this, noise cannot be told from signal, and the data is taken as exact. */
const FEWEST_ROWS = 8;
/** Once most of y is explained, the search ends after this many columns that did not help. */
const PATIENCE = 8;
/** This many columns that only just pay for themselves mark a signal that shades into the noise. */
const SHADING_COLUMNS = 5;
/** For such a signal much of the residual is small coefficients, and only this share is taken as noise. */
const SHADING_SHARE = 0.6;

/**
 * Follows OMP's path to the k that minimises M·ln‖y − Ax‖² + c·k·ln(MN), and gives the residual's standard
 * deviation there. c is 1.2 for complex data, and 1.6 for real data, whose noise has heavier peaks.
 */
export function estimateSigma(matrix: Matrix, y: Float64Array): number {
  const { rows, columns, complex } = matrix;
  const whole = norm(y);
  if (rows < FEWEST_ROWS || whole === 0) return 0;
  const penalty = (complex ? 1.2 : 1.6) * Math.log(rows * columns);
  const misfits = [0];
  let best = { count: 0, share: 1 };
  for (const step of pursue(matrix, y)) {
    const count = misfits.length;
    const share = Math.max(step.share, 1e-7);
    misfits.push(2 * rows * Math.log(share));
    if (misfits[count] + count * penalty < misfits[best.count] + best.count * penalty)
      best = { count, share };
    if (count >= rows / 2 || (best.share < 0.1 && count >= best.count + PATIENCE)) break;
  }
  // A sparse signal's last columns each explain far more than they cost, unless it is mostly noise.
  const last = misfits.slice(0, best.count + 1).slice(-SHADING_COLUMNS - 1);
  const shades =
    best.share < 0.2 &&
    last.length > SHADING_COLUMNS &&
    last[0] - last[SHADING_COLUMNS] < 2 * penalty * SHADING_COLUMNS;
  return ((shades ? SHADING_SHARE : 1) * best.share * whole) / Math.sqrt(rows - best.count);
}
