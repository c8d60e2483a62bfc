/** What the two ARCD references share: the draws, the coordinate step and the probabilities, for real signals. */
import type { SettingsOf } from "../../../../kernels/common/parameters.js";
import { startingRidge, type ARCD } from "../../../../kernels/filters/parts/arcd.js";
import { Random } from "../../../math/random.js";
import { NormalFilter } from "./normal.js";

/** 1 − N·πmin. */
export const EXCESS = 0.3;

export abstract class ArcdReference extends NormalFilter {
  protected readonly cross: Float64Array;
  /** π − πmin. */
  protected readonly excess: Float64Array;
  private readonly draws: number;
  private readonly theta: number;
  private readonly random: Random;

  constructor(settings: SettingsOf<typeof ARCD>) {
    super(settings, startingRidge(settings.forgetting));
    this.cross = new Float64Array(this.size);
    this.excess = new Float64Array(this.size).fill(EXCESS / this.size);
    this.draws = settings.draws;
    this.theta = settings.theta;
    this.random = new Random(settings.seed);
  }

  private draw(): number {
    let point = this.random.uniform();
    if (point >= EXCESS) return Math.floor((this.size * (point - EXCESS)) / (1 - EXCESS));
    let tap = 0;
    while (tap < this.size - 1 && (point -= this.excess[tap]) >= 0) tap++;
    return tap;
  }

  /** ρ of (16), over the taps `others`. */
  protected correlation(tap: number, x: Float64Array, others: readonly number[]): number {
    let rho = this.cross[tap];
    for (const j of others) if (j !== tap) rho -= this.element(j, tap) * x[j];
    this.multiplications += others.length;
    return rho;
  }

  /** Takes one sample's steps, and then (12) and (13). `step` moves a tap and gives its ρ. */
  protected descend(step: (tap: number) => number): void {
    const { excess, theta } = this;
    const importance = new Map<number, number>();
    for (let k = 0; k < this.draws; k++) {
      const tap = this.draw();
      importance.set(tap, step(tap) ** 2 / this.element(tap, tap));
    }
    let [pool, total] = [0, 0];
    for (const [tap, p] of importance) [pool, total] = [pool + excess[tap], total + p];
    if (total > 0)
      for (const [tap, p] of importance) excess[tap] = theta * excess[tap] + ((1 - theta) * pool * p) / total;
    this.multiplications += 4 * this.draws;
  }
}
