/** What every adaptive filter does, and the calls that it offers. A kernel adds how the taps move. */
import { clamp, expectLength, expectRange, roundShift } from "shiftadd/runtime";
import type { I16, U16 } from "shiftadd/runtime";
import type { Correlation } from "./correlation.js";
import { DelayLine } from "./delay-line.js";
import type { FilterSettings } from "./parameters.js";
import { Watchdog } from "./watchdog.js";
import { TAP_BITS, type Window } from "./window.js";

/** Φ, or a stand-in for it. */
export interface Normal {
  readonly column: Correlation;
  reset(): void;
  update(line: DelayLine): void;
}

/** −32768 is left out, so that the two products of a complex multiplication add up within 32 bits. */
export function symmetric(value: number): number {
  return clamp(value, -32767, 32767);
}

export abstract class AdaptiveFilter<Matrix extends Normal = Normal> {
  protected readonly window: Window;
  protected readonly line: DelayLine;
  protected readonly covariance: Matrix;
  /** The right-hand side of the normal equations: ψ, or the residual ψ − Φw. */
  protected readonly cross: Correlation;
  /** w, in Q14. */
  protected readonly weights: Int16Array;
  private readonly watchdog: Watchdog;
  private readonly maxBlock: number;
  protected errorRe = 0;
  protected errorIm = 0;
  /** Samples for which the taps must still be left alone. */
  protected resting = 0;
  private frozen = false;
  private recovered = 0;

  constructor(window: Window, covariance: Matrix, cross: Correlation, { quiet, maxBlock }: FilterSettings) {
    this.window = window;
    this.line = new DelayLine(window, quiet);
    this.covariance = covariance;
    this.cross = cross;
    this.weights = new Int16Array(window.taps * window.parts);
    this.watchdog = new Watchdog(window);
    this.maxBlock = maxBlock;
  }

  /** Takes one real sample of the input u and of the desired signal d. Returns the a-priori error d − wᵀu, saturated. */
  step(input: I16, desired: I16): I16 {
    this.advance(input, 0, desired, 0);
    return this.errorRe;
  }

  /** Takes one complex sample of u and of d, and writes the a-priori error d − wᴴu as a real and an imaginary part. */
  stepComplex(inputRe: I16, inputIm: I16, desiredRe: I16, desiredIm: I16, error: Int16Array): void {
    expectLength(error, 2);
    this.advance(inputRe, inputIm, desiredRe, desiredIm);
    error[0] = this.errorRe;
    error[1] = this.errorIm;
  }

  /**
   * The same as a step for each sample of a block. A complex sample is a real part, then an imaginary one.
   * `error` may be the same array as `desired`.
   */
  process(input: Int16Array, desired: Int16Array, error: Int16Array): void {
    const { parts, complex } = this.window;
    expectRange(input.length, 0, this.maxBlock * parts);
    expectLength(desired, input.length);
    expectLength(error, input.length);
    for (let i = 0; i < input.length - (parts - 1); i += parts) {
      this.advance(input[i], complex ? input[i + 1] : 0, desired[i], complex ? desired[i + 1] : 0);
      error[i] = this.errorRe;
      if (complex) error[i + 1] = this.errorIm;
    }
  }

  /** While frozen, as for double talk, the filter cancels with the taps that it has and learns nothing from d. */
  freeze(frozen: boolean): void {
    this.frozen = frozen;
  }

  /** Writes w, in Q14. Tap 0 multiplies the newest sample. */
  readTaps(taps: Int16Array): void {
    expectLength(taps, this.weights.length);
    taps.set(this.weights);
  }

  /** How often the filter has found itself diverging and started again from zero taps, since the last reset. */
  recoveries(): U16 {
    return this.recovered;
  }

  /** Back to the state of a new filter. */
  reset(): void {
    this.line.reset();
    this.covariance.reset();
    this.cross.reset(0);
    this.clear();
    this.errorRe = 0;
    this.errorIm = 0;
    this.resting = 0;
    this.frozen = false;
    this.recovered = 0;
  }

  /** Adds the sample to `cross`. */
  protected correlate(desiredRe: number, desiredIm: number): void {
    this.cross.update(this.line, desiredRe, desiredIm);
  }

  /** Moves the taps. */
  protected abstract adapt(desired: number): void;

  /** Zeroes the taps, and all that was learnt about them. */
  protected clear(): void {
    this.weights.fill(0);
    this.watchdog.reset();
  }

  /** Starts afresh in O(N) operations. The taps rest for N samples, by when all of Φ has been rewritten. */
  protected recover(): void {
    this.recovered = Math.min(65535, this.recovered + 1);
    this.clear();
    this.line.reset();
    this.covariance.column.reset(this.window.start);
    this.cross.reset(0);
    this.resting = this.window.taps;
  }

  protected errorPower(): number {
    return this.errorRe * this.errorRe + this.errorIm * this.errorIm;
  }

  private advance(inputRe: number, inputIm: number, desiredRe: number, desiredIm: number): void {
    const { line } = this;
    const { complex } = this.window;
    line.push(symmetric(inputRe), complex ? symmetric(inputIm) : 0);
    this.cancel(desiredRe, desiredIm);
    if (line.isSilent()) return;
    this.covariance.update(line);
    this.learn(desiredRe, complex ? desiredIm : 0);
  }

  /** e = d − wᴴu. */
  protected cancel(desiredRe: number, desiredIm: number): void {
    const { weights } = this;
    const { samples, first } = this.line;
    const { taps, complex } = this.window;
    let re = 0;
    if (complex) {
      let im = 0;
      for (let i = 0; i < 2 * taps; i += 2) {
        re += weights[i] * samples[2 * first + i] + weights[i + 1] * samples[2 * first + i + 1];
        im += weights[i] * samples[2 * first + i + 1] - weights[i + 1] * samples[2 * first + i];
      }
      this.errorIm = symmetric(desiredIm - roundShift(im, TAP_BITS));
    } else {
      for (let i = 0; i < taps; i++) re += weights[i] * samples[first + i];
    }
    this.errorRe = symmetric(desiredRe - roundShift(re, TAP_BITS));
  }

  protected learn(desiredRe: number, desiredIm: number): void {
    if (this.frozen || this.resting > 0 || this.line.isFading()) {
      this.resting = Math.max(0, this.resting - 1);
      this.coast(symmetric(desiredRe - this.errorRe), symmetric(desiredIm - this.errorIm));
      return;
    }
    this.correlate(symmetric(desiredRe), symmetric(desiredIm));
    this.adapt(desiredRe);
    if (this.watchdog.barks(this.errorPower(), desiredRe * desiredRe + desiredIm * desiredIm)) this.recover();
  }

  /** Φ may never skip a sample, so `cross` takes one too: the filter's own output, which confirms the taps. */
  protected coast(outputRe: number, outputIm: number): void {
    this.cross.update(this.line, outputRe, outputIm);
  }
}
