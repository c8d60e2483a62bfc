/** Normalised LMS: w ← w + μ·u·conj(e)/(‖u‖² + δ). */
import type { FilterSettings } from "../../../../kernels/filters/parts/parameters.js";
import { addMultiple, inner } from "../../../math/matrix.js";
import { ReferenceFilter, type Complex } from "./filter.js";

export interface NlmsOptions extends FilterSettings {
  readonly stepSize?: number;
}

export class NlmsReference extends ReferenceFilter {
  private readonly stepSize: number;

  constructor(options: NlmsOptions) {
    super(options);
    this.stepSize = options.stepSize ?? 0.5;
  }

  protected adapt(_: Complex, [re, im]: Complex): void {
    const { line, complex } = this;
    const gain = this.stepSize / (inner(line, line, false)[0] + this.delta);
    addMultiple(this.weights, line, gain * re, -gain * im, complex);
    this.multiplications += this.size;
  }
}
