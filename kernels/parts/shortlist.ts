import type { Estimate } from "./estimate.js";

/** The columns outside the support with the largest residuals, largest first. */
export class Shortlist {
  private readonly estimate: Estimate;
  readonly column: Uint16Array;
  readonly energy: Uint32Array;
  count = 0;

  constructor(estimate: Estimate, length: number) {
    this.estimate = estimate;
    this.column = new Uint16Array(length);
    this.energy = new Uint32Array(length);
  }

  /** Lists the best columns whose energy is over `floor`. Nothing may be owed. */
  scan(floor: number): void {
    const { estimate } = this;
    let bar = floor;
    this.count = 0;
    for (let n = 0; n < estimate.dictionary.columns; n++) {
      const energy = estimate.energyAt(n);
      if (energy > bar) bar = this.insert(n, energy, bar);
    }
  }

  /** Gives the energy that the next column must beat. */
  private insert(n: number, size: number, bar: number): number {
    const { column, energy } = this;
    const last = column.length - 1;
    if (this.estimate.has(n)) return bar;
    let at = Math.min(this.count, last);
    this.count = at + 1;
    for (; at > 0 && energy[at - 1] < size; at--) {
      energy[at] = energy[at - 1];
      column[at] = column[at - 1];
    }
    energy[at] = size;
    column[at] = n;
    return this.count > last ? energy[last] : bar;
  }
}
