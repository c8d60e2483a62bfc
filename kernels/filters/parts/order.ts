/** The predictive least squares criterion, which picks how many of the ranked taps to use. */
import { bitLength, clamp, mulShift, sat, wrap32 } from "shiftadd/runtime";
import type { DelayLine } from "./delay-line.js";
import type { Support } from "./support.js";
import { isLongMemory, TAP_BITS, type Window } from "./window.js";

/** A cost this far over the best one need not be known exactly. */
const HOPELESS = 2 ** 30;
/**
 * With a long memory, an order is never more than this many samples' error behind the one below it. Otherwise one burst of error, as
 * speech gives when a new sound starts, would rule out the long orders for as long as the window remembers it.
 */
export const MOST_BEHIND = 64;
const FINEST = 6;

export class OrderEstimate {
  private readonly window: Window;
  private readonly support: Support;
  private readonly forgives: boolean;
  /** For each m, the windowed energy of the a-priori error that the first m taps leave. */
  private readonly costs: Int32Array;
  /** Errors in Q14 are shifted down by this before they are squared, which keeps the best cost near 2²³. */
  private shift = FINEST;
  /** The longest order that has a cost. */
  private scored = 0;

  constructor(window: Window, support: Support) {
    this.window = window;
    this.support = support;
    this.forgives = isLongMemory(window.forgetting);
    this.costs = new Int32Array(support.capacity + 1);
  }

  reset(): void {
    this.costs.fill(0);
    this.scored = 0;
    this.shift = FINEST;
  }

  /** Scores every order on a new sample, and gives the best. `energy` is that of the filter's own error. */
  update(line: DelayLine, desired: number, energy: number): number {
    const { costs } = this;
    const { count, tap, value } = this.support;
    // A new length starts from the longest that there was.
    for (let m = this.scored + 1; m <= count; m++) costs[m] = costs[this.scored];
    this.scored = count;
    this.rescale(clamp(TAP_BITS + ((bitLength(energy) - 23) >> 1), FINEST, 26));
    const { shift } = this;
    const { samples, first } = line;
    let error = (desired << TAP_BITS) + (1 << (shift - 1));
    let best = 0;
    let least = HOPELESS;
    let limit = HOPELESS;
    for (let m = 0; m <= count; m++) {
      if (m > 0) error = wrap32(error - value[m - 1] * samples[first + tap[m - 1]]);
      const scaled = sat(error >> shift, 15);
      const decay = mulShift(costs[m], this.window.rate, 32);
      const cost = clamp(wrap32(costs[m] - decay + scaled * scaled), 0, limit);
      costs[m] = cost;
      if (this.forgives) limit = clamp(cost + decay * MOST_BEHIND, 0, HOPELESS);
      if (cost < least) {
        least = cost;
        best = m;
      }
    }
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
