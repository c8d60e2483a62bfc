/** A reference that keeps Φ for a delay line, from Φ(t)[i+1, j+1] = Φ(t−1)[i, j]. */
import type { FilterSettings } from "../../../../kernels/filters/parts/parameters.js";
import { ReferenceFilter } from "./filter.js";

export abstract class NormalFilter extends ReferenceFilter {
  /** Φ's first column. */
  protected readonly first: Float64Array;
  /** Φ, column after column, from `start`. A step back of N + 1 elements moves each one down its diagonal. */
  private readonly store: Float64Array;
  private start = 0;
  private ridge: number;
  private readonly wear: number;

  /** The diagonal is raised by `ridge` times δ at first. The input wears that away within some 4N samples. */
  constructor(options: FilterSettings, ridge = 0) {
    super(options);
    this.ridge = ridge * this.delta;
    this.wear = ridge / (4 * this.size);
    const { size, parts } = this;
    this.first = new Float64Array(size * parts);
    this.first[0] = this.delta;
    this.store = new Float64Array(2 * size * (size + 1) * parts);
    for (let i = 0; i < size; i++) this.store[i * (size + 1) * parts] = this.delta;
  }

  protected column(tap: number): Float64Array {
    const words = this.line.length;
    return this.store.subarray(this.start + tap * words, this.start + (tap + 1) * words);
  }

  protected element(row: number, column: number): number {
    return this.store[this.start + (column * this.size + row) * this.parts];
  }

  protected updateCovariance(): void {
    const { store, first, size, parts, line } = this;
    this.correlate(first, [line[0], this.complex ? line[1] : 0]);
    if (this.start === 0) {
      this.start = store.length / 2;
      store.copyWithin(this.start, 0, this.start);
    }
    this.start -= (size + 1) * parts;
    for (let j = 1; j < size; j++) {
      store[this.start + j * size * parts] = first[j * parts];
      if (this.complex) store[this.start + 2 * j * size + 1] = -first[2 * j + 1];
    }
    store.set(first, this.start);
    this.ridge = Math.max(0, this.forgetting * this.ridge - this.wear * line[0] ** 2);
    store[this.start] += this.ridge;
  }
}
