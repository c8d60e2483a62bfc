import { bitLength, clamp, div, mulShift, sat16, shr } from "shiftadd/runtime";
import { Arcd, theta, importance, ARCD } from "./parts/arcd.js";
import { PRODUCT_BITS, quotient, RESIDUAL_BITS } from "./parts/quotient.js";
import { EXCESS } from "./parts/sampler.js";
import { isLongMemory } from "./parts/window.js";
import { derived, fixedPoint, flag, real, settle, type OptionsOf } from "../common/parameters.js";
import { isSteady, sigma, type FilterSettings } from "./parts/parameters.js";

type Quantiles = FilterSettings & { readonly highQuantile: number };

export const PARAMETERS = {
  ...ARCD,
  // The probabilities decide which taps live, so with a long memory they must be as steady as the taps.
  theta: theta(({ forgetting }: FilterSettings) => (isLongMemory(forgetting) ? 0.98 : 0.9)),
  gate: flag("Keep or drop each drawn tap whole, in place of shrinking it.", false),
  lowQuantile: real(
    "The χ² quantile under which a tap takes the whole penalty.",
    derived("2.706, or 1.642 if λ < 0.98", (s: Quantiles) =>
      Math.min(s.highQuantile, isSteady(s) ? 2.706 : 1.642),
    ),
    [0, ({ highQuantile }: Quantiles) => highQuantile],
  ),
  highQuantile: real(
    "The χ² quantile over which a tap takes none.",
    derived("10.828, or 2.706 if λ < 0.98", (s: FilterSettings) => (isSteady(s) ? 10.828 : 2.706)),
    [0, 100],
  ),
  sigma: sigma("If λ ≥ 0.98, it caps the noise estimate at 5σ²."),
};

export type ArcdLOptions = OptionsOf<typeof PARAMETERS>;

/** The weight (29) with gτ = 2 and gν = 4, in Q8, at the middle of each of 32 parts of the way from τ to ν. */
const WEIGHTS = Uint8Array.from({ length: 32 }, (_, i) =>
  Math.round(256 * (1 - Math.log2(1 + (i + 0.5) / 32))),
);
/** The half-normal quantile of 0.95, in Q8. */
const CONFIDENCE = Math.round(1.96 * 256);

/** Φ[i, i]·|x|, in a residual's units: the penalty that would just take a tap to zero. */
function strength(value: number, diagonal: number): number {
  return shr(Math.abs(value) * diagonal, PRODUCT_BITS);
}

/**
 * ARCD-L: a weighted lasso, tracked by coordinate steps drawn at random. Onose and Dumitrescu, "Adaptive Randomized
 * Coordinate Descent for Sparse Systems: Lasso and Greedy Algorithms", Algorithm 2.
 */
export class ArcdL extends Arcd {
  private readonly gate: boolean;
  /** The χ² quantiles of (36), in Q8. */
  private readonly lowQuantile: number;
  private readonly highQuantile: number;
  /** The margins τ and ν of (36), as excess probabilities. */
  private low = 0;
  private high = 0;
  /** γ of (28), in a residual's units. */
  private penalty = 0;

  constructor(options: ArcdLOptions = {}) {
    const settings = settle(PARAMETERS, options);
    super(settings, settings.sigma, isSteady(settings) ? 5 : Infinity);
    this.gate = settings.gate;
    this.highQuantile = fixedPoint(settings.highQuantile, 8);
    this.lowQuantile = fixedPoint(settings.lowQuantile, 8);
  }

  protected adapt(): void {
    const { sampler, support, weights } = this;
    this.prepare();
    this.noise.update(this.errorPower());
    this.setMargins();
    for (let k = 0; k < sampler.draws; k++) {
      const tap = sampler.draw();
      this.assign(tap, this.shrink(tap, this.best(tap, weights[tap], support.count)));
    }
    sampler.reweigh();
  }

  /** Equations (28) and (33) to (36). */
  private setMargins(): void {
    const { support, covariance } = this;
    let signal = 0;
    let largest = 0;
    for (let slot = 0; slot < support.count; slot++) {
      const diagonal = this.diagonal(support.place[slot]);
      signal += importance(support.value[slot], diagonal);
      if (!this.gate) largest = Math.max(largest, strength(support.value[slot], diagonal));
    }
    // One idle tap's importance, and that of all the taps, in Q8. Their ratio is the excess that noise earns.
    const idle = Math.min(
      2 ** 38,
      shr(this.noise.perTap() * 2 ** 13, clamp(covariance.shift + 17 - this.up, 0, 62)),
    );
    const all = 256 * signal + this.window.taps * idle;
    const down = Math.max(0, bitLength(idle) - 22);
    const earned = Math.min(EXCESS, div(Math.min(2 ** 22, shr(idle, down)) * EXCESS, shr(all, down) + 1)) + 1;
    this.high = Math.min(2 ** 30, mulShift(earned, this.highQuantile, 8));
    if (this.gate) return;
    this.low = Math.min(2 ** 30, mulShift(earned, this.lowQuantile, 8));
    const deviation = Math.min(2 ** 34, this.noise.deviation(this.line.peak));
    const margin = mulShift(deviation * CONFIDENCE, 1 << this.up, covariance.shift + 8 + RESIDUAL_BITS);
    this.penalty = Math.min(2 ** 30, largest + margin);
  }

  /** The lasso step (18), from the least-squares value. */
  private shrink(tap: number, best: number): number {
    const excess = clamp(this.sampler.excess[tap], 0, EXCESS);
    if (excess >= this.high) return best;
    if (this.gate) return 0;
    let penalty = this.penalty;
    if (excess > this.low) {
      const part = div(excess - this.low, Math.max(1, ((this.high - this.low) >> 5) + 1));
      penalty = mulShift(penalty, WEIGHTS[clamp(part, 0, 31)], 8);
    }
    const diagonal = this.diagonal(this.covariance.placeOf(tap));
    if (strength(best, diagonal) <= penalty) return 0;
    return sat16(Math.sign(best) * Math.max(0, Math.abs(best) - quotient(penalty, diagonal)));
  }

  /** Sets a tap, and keeps the support to the nonzero ones. With no room left, a zero tap stays zero. */
  private assign(tap: number, value: number): void {
    const { support } = this;
    const slot = support.slotOf(tap);
    if (slot >= 0) {
      support.value[slot] = value;
      if (value === 0) support.remove(slot);
    } else {
      const free = support.count;
      if (value === 0 || free >= support.capacity) return;
      support.put(free, tap, value);
      support.locate(free);
      support.count = free + 1;
    }
    this.weights[tap] = value;
  }
}
