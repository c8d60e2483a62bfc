/**
 * What ARCD-L and ARCD-G share: Algorithm 1 of Onose and Dumitrescu, "Adaptive Randomized Coordinate Descent for
 * Sparse Systems: Lasso and Greedy Algorithms". Equation numbers are theirs.
 */
import { bitLength, clamp, expectLength, mulShift, sat16 } from "shiftadd/runtime";
import type { I16 } from "shiftadd/runtime";
import { wholeNumber } from "../parts/options.js";
import { Correlation } from "./correlation.js";
import { Covariance, MOST_TAPS } from "./covariance.js";
import { AdaptiveFilter } from "./filter.js";
import { Noise } from "./noise.js";
import { quotient } from "./quotient.js";
import { Sampler, type SamplerOptions } from "./sampler.js";
import { Support } from "./support.js";
import { Window, type FilterOptions } from "./window.js";

export interface ArcdOptions extends FilterOptions, SamplerOptions {
  maxSupport?: number;
}

export abstract class Arcd extends AdaptiveFilter<Covariance> {
  protected readonly sampler: Sampler;
  protected readonly support: Support;
  protected readonly noise: Noise;
  /** For this sample: what turns ψ into the units of Φ, Q10; and the shift that takes Φ's diagonal up to 30 bits. */
  private crossScale = 1;
  protected up = 0;

  constructor(options: ArcdOptions, sigma: number, cap: number) {
    const window = new Window({ ...options, complex: false }, MOST_TAPS);
    const { taps, headroom } = window;
    const cross = new Correlation(window, Math.max(0, headroom - 10), headroom);
    super(window, new Covariance(window), cross, options);
    this.sampler = new Sampler(taps, options);
    const capacity = wholeNumber("maxSupport", options.maxSupport ?? taps, 1, taps);
    this.support = new Support(this.covariance, taps, capacity);
    this.noise = new Noise(window, sigma, cap);
  }

  /**
   * A step with any regressor in place of the delayed input. It takes O(N²) operations.
   * Between two resets, use either this or `step` and `process`.
   */
  stepVector(regressor: Int16Array, desired: I16): I16 {
    expectLength(regressor, this.window.taps);
    this.line.replace(regressor);
    this.cancel(desired, 0);
    if (!this.line.isSilent()) {
      this.covariance.updateAll(regressor);
      this.learn(desired, 0);
    }
    return this.errorRe;
  }

  protected override clear(): void {
    super.clear();
    this.sampler.reset();
    this.support.reset();
    this.noise.reset();
  }

  /** Gets ready for this sample's steps. */
  protected prepare(): void {
    const { support, covariance } = this;
    this.crossScale = 1 << (this.cross.shift + 10 - covariance.shift);
    this.up = Math.max(0, 30 - bitLength(covariance.peak(this.line)));
    this.sampler.prepare();
    for (let slot = 0; slot < support.count; slot++) support.locate(slot);
  }

  /**
   * The least-squares value (17) of a tap, against the first `count` slots, where it has the value `present`.
   * It also records the tap's importance.
   */
  protected best(tap: number, present: number, count: number): number {
    const diagonal = this.covariance.diagonal(tap);
    const residual = this.cross.values[tap] * this.crossScale - this.support.product(tap, count);
    const best = sat16(present + quotient(residual, diagonal));
    this.sampler.record(tap, this.importance(best, diagonal));
    return best;
  }

  /** p of (19), which is Φ[i, i]·x², in squared steps times 2^(up − shift − 2). */
  protected importance(value: number, diagonal: number): number {
    return clamp(mulShift(value * value, diagonal << this.up, 30), 0, 2 ** 30);
  }
}
