/** Conventional RLS, which keeps P = Φ⁻¹. */
import type { FilterSettings } from "../../../../kernels/filters/parts/parameters.js";
import { addMultiple, inner } from "../../../math/matrix.js";
import { ReferenceFilter, type Complex } from "./filter.js";

export class RlsReference extends ReferenceFilter {
  private readonly inverse: Float64Array;
  /** Pu. */
  private readonly direction: Float64Array;

  constructor(options: FilterSettings) {
    super(options);
    const { size, parts } = this;
    this.inverse = new Float64Array(size * size * parts);
    this.direction = new Float64Array(size * parts);
    for (let i = 0; i < size; i++) this.inverse[i * (size + 1) * parts] = 1 / this.delta;
  }

  /** Only the upper triangle of P is kept, so that rounding cannot make it lose its symmetry. */
  protected adapt(_: Complex, [re, im]: Complex): void {
    const { size, complex, line, direction, forgetting } = this;
    direction.fill(0);
    for (let j = 0; j < size; j++) {
      if (complex) this.gatherComplex(j);
      else this.gather(j);
    }
    const gain = 1 / (forgetting + inner(line, direction, false)[0]);
    addMultiple(this.weights, direction, gain * re, -gain * im, complex);
    for (let j = 0; j < size; j++) this.downdate(j, gain);
    // As the textbook form is counted: Pu, and the update of P.
    this.multiplications += 2 * size * size + 3 * size;
  }

  private gather(j: number): void {
    const { inverse, direction, line } = this;
    const at = j * this.size;
    let sum = inverse[at + j] * line[j];
    for (let i = 0; i < j; i++) {
      direction[i] += inverse[at + i] * line[j];
      sum += inverse[at + i] * line[i];
    }
    direction[j] += sum;
  }

  private gatherComplex(j: number): void {
    const { direction, line } = this;
    const at = 2 * j * this.size;
    const above = this.inverse.subarray(at, at + 2 * j);
    const [re, im] = inner(above, line, true);
    addMultiple(direction, above, line[2 * j], line[2 * j + 1], true);
    direction[2 * j] += re + this.inverse[at + 2 * j] * line[2 * j];
    direction[2 * j + 1] += im + this.inverse[at + 2 * j] * line[2 * j + 1];
  }

  /** Column j of P ← (P − gain·Pu·(Pu)ᴴ)/λ. */
  private downdate(j: number, gain: number): void {
    const { inverse, direction, parts } = this;
    const at = j * this.size * parts;
    const growth = 1 / this.forgetting;
    const re = growth * gain * direction[j * parts];
    for (let i = 0; i < (j + 1) * parts; i++) inverse[at + i] = growth * inverse[at + i] - re * direction[i];
    if (!this.complex) return;
    const im = growth * gain * direction[2 * j + 1];
    for (let i = 0; i <= 2 * j; i += 2) {
      inverse[at + i] -= im * direction[i + 1];
      inverse[at + i + 1] += im * direction[i];
    }
  }
}
