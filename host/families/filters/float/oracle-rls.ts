/** RLS that is told which taps are not zero: the least that an exponential window allows. */
import type { FilterSettings } from "../../../../kernels/filters/parts/parameters.js";
import { UsageError } from "../../../../compiler/errors.js";
import { addMultiple } from "../../../math/matrix.js";
import type { Complex } from "./filter.js";
import { NormalFilter } from "./normal.js";

export interface OracleOptions extends FilterSettings {
  /** The nonzero taps at sample t. */
  readonly support?: (t: number) => readonly number[];
}

export class OracleRlsReference extends NormalFilter {
  private readonly support: (t: number) => readonly number[];
  private readonly cross: Float64Array;
  private time = 0;

  constructor(options: OracleOptions) {
    super(options);
    if (!options.support) throw new UsageError("oracle-rls needs the true support.");
    this.support = options.support;
    this.cross = new Float64Array(this.line.length);
  }

  /** Solves the normal equations on the support by Gauss–Jordan elimination on their Hermitian rows. */
  protected adapt(desired: Complex): void {
    const { parts, complex, cross, weights } = this;
    this.updateCovariance();
    this.correlate(cross, desired);
    const support = this.support(this.time++);
    const count = support.length;
    // Row i is the conjugate of equation i: column i of Φ, then conj(ψᵢ). Its solution is conj(w).
    const rows = support.map((i) => {
      const [row, column] = [new Float64Array((count + 1) * parts), this.column(i)];
      for (let part = 0; part < parts; part++) {
        support.forEach((j, n) => (row[n * parts + part] = column[j * parts + part]));
        row[count * parts + part] = (part ? -1 : 1) * cross[i * parts + part];
      }
      return row;
    });
    rows.forEach((pivot, n) => {
      const scale = -1 / pivot[n * parts];
      for (const row of rows) {
        if (row !== pivot)
          addMultiple(row, pivot, scale * row[n * parts], complex ? scale * row[2 * n + 1] : 0, complex);
      }
    });
    weights.fill(0);
    rows.forEach((row, n) => {
      for (let part = 0; part < parts; part++)
        weights[support[n] * parts + part] = ((part ? -1 : 1) * row[count * parts + part]) / row[n * parts];
    });
    this.multiplications += count ** 3;
  }
}
