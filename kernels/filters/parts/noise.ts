/** The noise's variance, estimated from the a-priori error: equation (21) of Onose and Dumitrescu. */
import { isqrt, mulShift } from "shiftadd/runtime";
import type { Window } from "./window.js";

export class Noise {
  private readonly window: Window;
  private readonly cap: number;
  /** 1/(1 + λ), in Q15. */
  private readonly share: number;
  /** The windowed energy of the error, in squared steps. */
  energy = 0;

  /** If `sigma` is not 0, the estimate never goes over `most`·σ². */
  constructor(window: Window, sigma: number, most: number) {
    const cap = (most * sigma * sigma) / (1 - window.forgetting);
    this.window = window;
    this.cap = Math.min(2 ** 46, Math.ceil(cap || Infinity));
    this.share = Math.round(2 ** 15 / (1 + window.forgetting));
  }

  reset(): void {
    this.energy = 0;
  }

  update(power: number): void {
    this.energy = Math.min(this.cap, this.window.accumulate(this.energy, power));
  }

  /** s², in squared steps, Q8. */
  variance(): number {
    return this.window.mean(this.energy);
  }

  /** s²/(1 + λ), in Q8: what noise alone takes off the cost when one idle tap is fitted to it. */
  perTap(): number {
    return mulShift(this.variance(), this.share, 15);
  }

  /** The standard deviation that noise alone gives the residual of a tap with this Φ[i, i]. Both in squared steps. */
  deviation(diagonal: number): number {
    return mulShift(isqrt(this.perTap()), isqrt(diagonal), 4);
  }
}
