/** The regressor: the last N input samples, newest first, and how loud they have been. */
import type { Window } from "./window.js";

export class DelayLine {
  private readonly window: Window;
  /** A ring that is written twice over, so that the N samples from `first` are always adjacent. */
  readonly samples: Int16Array;
  /** The element that holds the newest sample. */
  first = 0;
  private readonly quiet: number;
  /** A run of quiet samples this long leaves the first taps with nothing to learn from. */
  private readonly patience: number;
  private quietRun: number;
  /** Φ[0, 0]. Its past values are the rest of the diagonal. */
  private energy: number;
  /** The largest `energy` in this turn of the ring. */
  private recent: number;
  /** A bound on Φ's diagonal, in squared steps: the largest `energy` in this turn and the one before. */
  peak: number;

  constructor(window: Window, quiet: number) {
    this.window = window;
    this.samples = new Int16Array(2 * window.taps * window.parts);
    this.quiet = quiet;
    this.patience = Math.min(window.taps, Math.ceil(2 / (1 - window.forgetting)));
    this.quietRun = window.taps;
    this.energy = this.recent = this.peak = window.start;
  }

  reset(): void {
    this.samples.fill(0);
    this.first = 0;
    this.quietRun = this.window.taps;
    this.energy = this.recent = this.peak = this.window.start;
  }

  /** Every sample is quiet. Time stands still for the filter, so that it forgets nothing. */
  isSilent(): boolean {
    return this.quietRun >= this.window.taps;
  }

  isFading(): boolean {
    return this.quietRun >= this.patience;
  }

  push(re: number, im: number): void {
    const { samples } = this;
    const { taps, parts, complex } = this.window;
    const first = this.first > 0 ? this.first - 1 : taps - 1;
    this.first = first;
    samples[first * parts] = samples[(first + taps) * parts] = re;
    if (complex) samples[2 * first + 1] = samples[2 * (first + taps) + 1] = im;
    const isQuiet = Math.max(Math.abs(re), Math.abs(im)) <= this.quiet;
    this.quietRun = isQuiet ? Math.min(taps, this.quietRun + 1) : 0;
    this.measure(re * re + im * im);
  }

  /** Takes a whole real regressor in place of the delayed samples. */
  replace(regressor: Int16Array): void {
    let largest = 0;
    for (let i = 0; i < this.window.taps; i++) {
      this.samples[i] = regressor[i];
      largest = Math.max(largest, Math.abs(regressor[i]));
    }
    this.first = 0;
    this.quietRun = largest <= this.quiet ? this.window.taps : 0;
    this.measure(largest * largest);
  }

  private measure(power: number): void {
    if (this.isSilent()) return;
    this.energy = this.window.accumulate(this.energy, power);
    if (this.first === 0) {
      this.peak = this.recent;
      this.recent = 0;
    }
    if (this.energy <= this.recent) return;
    this.recent = this.energy;
    this.peak = Math.max(this.peak, this.energy);
  }
}
