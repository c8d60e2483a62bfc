import type { SettingsOf } from "../../../../kernels/common/parameters.js";
import { ArcdL, PARAMETERS } from "../../../../kernels/filters/arcd-l.js";
import { isSteady } from "../../../../kernels/filters/parts/parameters.js";
import { ArcdReference, EXCESS } from "../float/arcd.js";
import type { Complex } from "../float/filter.js";
import { adaptiveFilter } from "../entry.js";

/** ARCD-L: Algorithm 2 of Onose and Dumitrescu, with a noise variance for every tap. Equation numbers are theirs. */
class ArcdLReference extends ArcdReference {
  private readonly gate: boolean;
  private readonly low: number;
  private readonly high: number;
  private readonly cap: number;
  private variance = 0;
  /** (22), for each tap. */
  private readonly variances: Float64Array;
  private support: number[] = [];

  constructor(settings: SettingsOf<typeof PARAMETERS>) {
    super(settings);
    this.gate = settings.gate;
    this.high = settings.highQuantile;
    this.low = settings.lowQuantile;
    this.cap = isSteady(settings) ? 5 * (settings.sigma || Infinity) ** 2 : Infinity;
    this.variances = new Float64Array(this.size);
  }

  protected adapt(desired: Complex, error: Complex): void {
    const { weights, variances, line } = this;
    this.updateCovariance();
    this.correlate(this.cross, desired);
    this.variance = this.noiseAfter(this.variance, error, this.cap);
    let [penalty, total] = [0, 0]; // (28), and the sum of (35)
    for (let i = 0; i < this.size; i++) {
      const diagonal = this.element(i, i);
      variances[i] = this.forgetting ** 2 * variances[i] + line[i] ** 2 * this.variance;
      // The exponent 0.9 applies to Φ in units of the input's power, as in the paper's simulations.
      const pull = weights[i] && this.delta * (diagonal / this.delta) ** 0.9 * Math.abs(weights[i]);
      penalty = Math.max(penalty, pull + 1.96 * Math.sqrt(variances[i]));
      total += diagonal * weights[i] ** 2 + this.idle(i);
    }
    this.multiplications += 6 * this.size;
    this.descend((tap) => {
      const rho = this.correlation(tap, weights, this.support);
      const score = (this.excess[tap] * total) / (EXCESS * this.idle(tap));
      const size = this.gate
        ? score > this.high
          ? Math.abs(rho)
          : 0
        : Math.abs(rho) - penalty * this.weight(score);
      const value = size > 0 ? (Math.sign(rho) * size) / this.element(tap, tap) : 0;
      if (value !== 0 && weights[tap] === 0) this.support.push(tap);
      if (value === 0 && weights[tap] !== 0) this.support = this.support.filter((other) => other !== tap);
      weights[tap] = value;
      return rho;
    });
  }

  /** What noise alone gives a tap as its p. */
  private idle(tap: number): number {
    return this.gate ? this.variance / 2 : this.variances[tap] / this.element(tap, tap);
  }

  /** (29), with gτ = 2 and gν = 4. */
  private weight(score: number): number {
    if (score >= this.high) return 0;
    return score > this.low ? 1 - Math.log2(1 + (score - this.low) / (this.high - this.low)) : 1;
  }
}

export const arcdL = adaptiveFilter({
  name: "arcd-l",
  summary: "Weighted lasso by randomised coordinate descent; real",
  create: (options) => new ArcdL(options),
  parameters: PARAMETERS,
  Reference: ArcdLReference,
  measuredTaps: 200,
  small: { draws: 6 },
});
