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

  /**
   * Lists the best columns whose energy is over `floor`, in c as it was last settled. It may leave out those
   * that are under both `enough` and the Q8 `share` of the best one's energy.
   */
  scan(floor: number, enough = 0, share = 0): void {
    const { estimate, member } = this.support;
    let bar = floor;
    this.count = 0;
    for (let n = 0; n < estimate.format.columns; n++) {
      const energy = estimate.energyAt(n);
      if (energy > bar && member[n] === 0) {
        bar = Math.max(bar, this.insert(n, energy), Math.min(enough, (energy >>> 8) * share));
      }
    }
  }

  /** Gives the energy that the next column must beat to find room. */
  private insert(n: number, size: number): number {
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
    return this.count > last ? energy[last] : 0;
  }
}
