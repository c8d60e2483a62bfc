/** Tells when a filter has diverged: its error has been twice as strong as the desired signal, three blocks running. */
import type { Window } from "./window.js";

const STRIKES = 3;
/** More than a block can add up to. */
const MOST = 2 ** 50;

export class Watchdog {
  private readonly block: number;
  private seen = 0;
  /** Σ |e|² − 2|d|² over the block so far. */
  private excess = 0;
  private strikes = 0;

  constructor({ taps }: Window) {
    this.block = Math.max(128, taps);
  }

  reset(): void {
    this.seen = 0;
    this.excess = 0;
    this.strikes = 0;
  }

  /** Takes one sample's |e|² and |d|². */
  barks(error: number, desired: number): boolean {
    // An error of two steps is only rounding.
    const excess = Math.max(-MOST, Math.min(MOST, this.excess + error - 2 * desired - 4));
    if (this.seen < this.block - 1) {
      this.seen++;
      this.excess = excess;
      return false;
    }
    this.seen = 0;
    this.excess = 0;
    if (excess <= 0) this.strikes = 0;
    else if (this.strikes < STRIKES) this.strikes++;
    return this.strikes === STRIKES;
  }
}
