/** The predictive least squares criterion, which picks how many of the ranked taps to use. */
import { bitLength, clamp, mulShift, sat, wrap32 } from "shiftadd/runtime";
import type { DelayLine } from "./delay-line.js";
import type { Support } from "./support.js";
import { TAP_BITS, type Window } from "./window.js";

/** A cost this far over the best one need not be known exactly. */
const HOPELESS = 2 ** 30;
const FINEST = 6;

export class OrderEstimate {
  private readonly window: Window;
  private readonly support: Support;
  /** For each m, the windowed energy of the a-priori error that the first m taps leave. */
  private readonly costs: Int32Array;
  /** Errors in Q14 are shifted down by this before they are squared, which keeps the best cost near 2²³. */
  private shift = FINEST;

  constructor(window: Window, support: Support) {
    this.window = window;
    this.support = support;
    this.costs = new Int32Array(support.capacity + 1);
  }

  reset(): void {
    this.costs.fill(0);
    this.shift = FINEST;
  }

  /** Scores every order on a new sample, and gives the best. `energy` is that of the filter's own error. */
  update(line: DelayLine, desired: number, energy: number): number {
    const { costs } = this;
    const { count, tap, value } = this.support;
    this.rescale(clamp(TAP_BITS + ((bitLength(energy) - 23) >> 1), FINEST, 26));
    const { shift } = this;
    const { samples, first } = line;
    let error = (desired << TAP_BITS) + (1 << (shift - 1));
    let best = 0;
    let least = HOPELESS;
    for (let m = 0; m <= count; m++) {
      if (m > 0) error = wrap32(error - value[m - 1] * samples[first + tap[m - 1]]);
      const scaled = sat(error >> shift, 15);
      const cost = clamp(
        wrap32(costs[m] - mulShift(costs[m], this.window.rate, 32) + scaled * scaled),
        0,
        HOPELESS,
      );
      costs[m] = cost;
      if (cost < least) {
        least = cost;
        best = m;
      }
    }
    // A new length starts from the longest that there is.
    if (count < this.support.capacity) costs[count + 1] = costs[count];
    return best;
  }

  private rescale(shift: number): void {
    const { costs } = this;
    if (shift === this.shift) return;
    const up = clamp(2 * (this.shift - shift), 0, 30);
    const down = clamp(2 * (shift - this.shift), 0, 30);
    for (let m = 0; m <= this.support.count; m++)
      costs[m] = clamp(Math.min(costs[m] >> down, HOPELESS >> up) << up, 0, HOPELESS);
    this.shift = shift;
  }
}
