import type { SettingsOf } from "../../../../kernels/common/parameters.js";
import { DcdRlsLean, PARAMETERS } from "../../../../kernels/filters/dcd-rls-lean.js";
import { DcdRlsReference } from "./dcd-rls.js";
import { adaptiveFilter } from "../entry.js";

/** DCD-RLS with λ^(|i−j|/2)·c[|i−j|] in place of Φ[i, j], where c is Φ's first column. */
class DcdRlsLeanReference extends DcdRlsReference {
  /** From lag 1 − N to lag N − 1. */
  private readonly lags: Float64Array;

  constructor(settings: SettingsOf<typeof PARAMETERS>) {
    super(settings);
    this.lags = new Float64Array((2 * this.size - 1) * this.parts);
  }

  protected override updateCovariance(): void {
    const { first, lags, line, size, parts } = this;
    this.correlate(first, [line[0], this.complex ? line[1] : 0]);
    for (let k = 0, taper = 1; k < size; k++, taper *= Math.sqrt(this.forgetting)) {
      for (let part = 0; part < parts; part++) {
        lags[(size - 1 - k) * parts + part] = (part ? -taper : taper) * first[k * parts + part];
        lags[(size - 1 + k) * parts + part] = taper * first[k * parts + part];
      }
    }
    this.multiplications += size;
  }

  protected override column(tap: number): Float64Array {
    return this.lags.subarray((this.size - 1 - tap) * this.parts, (2 * this.size - 1 - tap) * this.parts);
  }

  protected override element(row: number, column: number): number {
    return this.lags[(this.size - 1 + row - column) * this.parts];
  }
}

export const dcdRlsLean = adaptiveFilter({
  name: "dcd-rls-lean",
  summary: "dcd-rls in O(N) memory; real or complex",
  create: (options) => new DcdRlsLean(options),
  parameters: PARAMETERS,
  Reference: DcdRlsLeanReference,
  measuredTaps: 200,
});
