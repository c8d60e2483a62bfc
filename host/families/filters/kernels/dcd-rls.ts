import type { SettingsOf } from "../../../../kernels/common/parameters.js";
import { DcdRls, PARAMETERS } from "../../../../kernels/filters/dcd-rls.js";
import { addMultiple } from "../../../math/matrix.js";
import type { Complex } from "../float/filter.js";
import { NormalFilter } from "../float/normal.js";
import { adaptiveFilter } from "../entry.js";

/** DCD-RLS with leading coordinate descent and the optional ℓ0 gate. Steps are powers of two, with no least one. */
export class DcdRlsReference extends NormalFilter {
  private readonly updates: number;
  private readonly gate: number;
  private readonly cap: number;
  private readonly residual: Float64Array;
  private variance = 0;

  constructor(settings: SettingsOf<typeof PARAMETERS>) {
    super(settings);
    this.updates = settings.updates;
    this.gate = settings.gate;
    this.cap = 5 * (settings.sigma || Infinity) ** 2;
    this.residual = new Float64Array(this.line.length);
  }

  protected adapt(_: Complex, error: Complex): void {
    const { residual, parts } = this;
    this.updateCovariance();
    this.correlate(residual, error);
    this.variance = this.noiseAfter(this.variance, error, this.cap);
    const admitted = this.gate > 0 ? this.applyGate() : -1;
    for (let update = 0; update < this.updates; update++) {
      const word = this.leader((at) => this.gate === 0 || at === admitted || this.sizeOf(at) > 0);
      if (word < 0) return;
      const tap = Math.floor(word / parts);
      const exact = residual[word] / this.element(tap, tap);
      this.move(word, Math.sign(exact) * 2 ** Math.floor(Math.log2((4 / 3) * Math.abs(exact))));
    }
  }

  /** The allowed word with the largest residual, or −1. */
  private leader(isAllowed: (word: number) => boolean): number {
    const { residual } = this;
    let [leader, largest] = [-1, 0];
    for (let word = 0; word < residual.length; word++) {
      if (Math.abs(residual[word]) > largest && isAllowed(word))
        [leader, largest] = [word, Math.abs(residual[word])];
    }
    return leader;
  }

  private move(word: number, step: number): void {
    const isImaginary = word % this.parts === 1;
    this.weights[word] += step;
    const column = this.column(Math.floor(word / this.parts));
    addMultiple(this.residual, column, isImaginary ? 0 : -step, isImaginary ? -step : 0, this.complex);
  }

  /** |re| + |im| of the tap that a word belongs to. */
  private sizeOf(word: number): number {
    return Math.abs(this.weights[word]) + (this.complex ? Math.abs(this.weights[word ^ 1]) : 0);
  }

  /** Drops the smallest tap if it fails the gate. Gives the best word of a zero tap if that passes, or −1. */
  private applyGate(): number {
    const { weights, parts } = this;
    const best = this.leader((word) => this.sizeOf(word) === 0);
    let [weakest, least] = [-1, Infinity];
    for (let word = 0; word < weights.length; word += parts) {
      const size = this.sizeOf(word);
      if (size > 0 && size < least) [weakest, least] = [word, size];
    }
    if (weakest >= 0 && !this.passes(weakest / parts))
      for (let word = weakest; word < weakest + parts; word++) this.move(word, -weights[word]);
    return best >= 0 && this.passes(Math.floor(best / parts)) ? best : -1;
  }

  private passes(tap: number): boolean {
    const diagonal = this.element(tap, tap);
    let size = 0;
    for (let word = tap * this.parts; word < (tap + 1) * this.parts; word++)
      size += (this.residual[word] + diagonal * this.weights[word]) ** 2;
    return size > this.gate * this.variance * diagonal;
  }
}

export const dcdRls = adaptiveFilter({
  name: "dcd-rls",
  summary: "RLS by dichotomous coordinate descent, with an optional ℓ0 gate; real or complex",
  create: (options) => new DcdRls(options),
  parameters: PARAMETERS,
  Reference: DcdRlsReference,
  measuredTaps: 200,
});
