/**
 * A real Φ stored by diagonals, for filters that pick single elements from it. On either side of the main diagonal,
 * the element of places p and q is at p + starts[N − 1 + q − p], so finding it takes no comparison.
 */
import { mulShift, roundShift, sat32, shr, wrap32 } from "shiftadd/runtime";
import type { DelayLine } from "./delay-line.js";
import { HalfMatrix } from "./half-matrix.js";
import type { Window } from "./window.js";

export class Diagonals extends HalfMatrix {
  readonly starts: Int32Array;
  /** Where the main diagonal starts. It comes last, so that no start plus a place is past the end. */
  private readonly main: number;
  /** A ridge on the diagonal, in squared steps. The input wears it away within some 4N samples, so it leaves no bias. */
  private ridge: number;
  private readonly firstRidge: number;
  /** The share of the input's power that comes off the ridge, in Q16. */
  private readonly wear: number;

  /** The ridge starts at `ridge` times δ. */
  constructor(window: Window, ridge: number) {
    const { taps } = window;
    // Word 0 is spare, so that no start is negative.
    const startOf = (lag: number): number => 1 + ((lag - 1) * (2 * taps - lag)) / 2;
    super(window, startOf(taps) + taps);
    this.main = startOf(taps);
    this.starts = new Int32Array(2 * taps - 1).fill(this.main);
    for (let lag = 1; lag < taps; lag++) {
      this.starts[taps - 1 + lag] = startOf(lag);
      this.starts[taps - 1 - lag] = startOf(lag) - lag;
    }
    this.ridge = this.firstRidge = Math.round(ridge * window.start);
    this.wear = Math.ceil((2 ** 16 * ridge) / (4 * taps));
  }

  override reset(): void {
    super.reset();
    if (this.firstRidge > 0) this.ridge = this.firstRidge;
  }

  override peak(energy: number): number {
    return super.peak(energy + this.firstRidge);
  }

  /** Row p's entries in `starts` begin here. */
  rowOf(p: number): number {
    return this.window.taps - 1 - p;
  }

  /** Φ[p, p], for a place. */
  diagonalAt(p: number): number {
    return this.diagonalIn(this.main + p);
  }

  update(line: DelayLine): void {
    const { values, starts, main } = this;
    const { taps, load } = this.window;
    const head = this.turn(line);
    const source = this.column.values;
    const down = this.shift - this.column.shift;
    const half = (1 << down) >> 1;
    const unwrapped = taps - head;
    for (let lag = 0; lag < unwrapped; lag++)
      values[head + starts[taps - 1 + lag]] = wrap32(source[lag] + half) >> down;
    for (let lag = unwrapped; lag < taps; lag++)
      values[head + starts[lag - 1]] = wrap32(source[lag] + half) >> down;
    if (this.firstRidge > 0) {
      const newest = line.samples[line.first];
      const worn = this.window.accumulate(this.ridge, -mulShift(newest * newest, this.wear, 16));
      this.ridge = Math.min(this.firstRidge, worn);
    }
    values[main + head] = wrap32(values[main + head] + shr(this.ridge, this.shift) + load);
  }

  /** Equation (15) of Onose and Dumitrescu in full, for a regressor that is not a delay line. */
  updateAll(regressor: Int16Array): void {
    const { values, starts, main, shift } = this;
    const { taps, rate, load } = this.window;
    this.head = 0;
    for (let p = 0; p < taps; p++) values[main + p] = this.diagonalAt(p);
    for (let lag = 0; lag < taps; lag++) {
      const start = starts[taps - 1 + lag];
      for (let p = 0; p < taps - lag; p++) {
        // One rounding for both terms, so that the new product dithers the decay.
        const change = regressor[p] * regressor[p + lag] - mulShift(values[start + p], rate, 32 - shift);
        values[start + p] = sat32(values[start + p] + roundShift(change, shift));
      }
    }
    for (let p = 0; p < taps; p++) values[main + p] = Math.max(load, values[main + p]);
  }
}
