import type { Support } from "./support.js";

/** The columns outside the support with the largest residuals, largest first. */
export class Shortlist {
  private readonly support: Support;
  readonly column: Uint16Array;
  readonly energy: Uint32Array;
  count = 0;

  constructor(support: Support, length: number) {
    this.support = support;
    this.column = new Uint16Array(length);
    this.energy = new Uint32Array(length);
  }

  /** Lists the best columns whose energy is over `floor`, in c as it was last settled. */
  scan(floor: number): void {
    const { estimate, member } = this.support;
    let bar = floor;
    this.count = 0;
    for (let n = 0; n < estimate.format.columns; n++) {
      const energy = estimate.energyAt(n);
      if (energy > bar && member[n] === 0) bar = this.insert(n, energy, bar);
    }
  }

  /** Gives the energy that the next column must beat. */
  private insert(n: number, size: number, bar: number): number {
    const { column, energy } = this;
    const last = column.length - 1;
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
