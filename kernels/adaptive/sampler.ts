/**
 * Draws coordinates with probabilities that follow their importance: equations (12) and (13) of Onose and
 * Dumitrescu. 70% of the probability is spread evenly, and the rest is each tap's `excess`.
 */
import { bitLength, clamp, div, mulShift, sat32, shl, shr } from "shiftadd/runtime";
import { fixedPoint, wholeNumber } from "../parts/options.js";

/** The excesses always add up to this: 1 − N·πmin, in Q30. */
export const EXCESS = Math.round(0.3 * 2 ** 30);

export interface SamplerOptions {
  draws?: number;
  theta?: number;
  seed?: number;
}

export class Sampler {
  readonly draws: number;
  private readonly taps: number;
  /** 1 − θ, in Q15. */
  private readonly renewal: number;
  private readonly seed: number;
  /** Turns a draw past the excesses into a tap, in Q44. */
  private readonly spacing: number;
  /** π − πmin, in Q30. */
  readonly excess: Int32Array;
  private readonly cumulative: Int32Array;
  /** For each tap that was drawn in this sample, p of (19) plus 1. Otherwise 0. */
  private readonly importance: Int32Array;
  /** The taps that were drawn in this sample, each once. */
  private readonly drawn: Uint16Array;
  private distinct = 0;
  private random: number;

  constructor(taps: number, { draws = 50, theta = 0.9, seed = 1 }: SamplerOptions) {
    this.draws = wholeNumber("draws", draws, 2, 1024);
    this.taps = taps;
    this.renewal = 2 ** 15 - fixedPoint("theta", theta, 0, 0.999, 15);
    // The multiplier is odd, so every seed gives a different state, and none gives zero.
    this.random = this.seed = Math.imul(wholeNumber("seed", seed, 0, 2 ** 31 - 1) + 1, 0x9e3779b1);
    this.spacing = Math.floor((taps * 2 ** 44) / (2 ** 30 - EXCESS));
    this.excess = new Int32Array(taps);
    this.cumulative = new Int32Array(taps);
    this.importance = new Int32Array(taps);
    this.drawn = new Uint16Array(Math.min(taps, draws));
    this.reset();
  }

  reset(): void {
    const even = div(EXCESS, this.taps);
    this.excess.fill(even);
    this.excess[0] = EXCESS - even * (this.taps - 1);
    this.random = this.seed;
  }

  /** Gets ready to draw with the present probabilities. */
  prepare(): void {
    const { excess, cumulative } = this;
    let sum = 0;
    for (let tap = 0; tap < this.taps; tap++) {
      sum = (sum + excess[tap]) | 0;
      cumulative[tap] = sum;
    }
  }

  draw(): number {
    // Marsaglia's xorshift32.
    let x = this.random;
    x ^= x << 13;
    x ^= x >>> 17;
    x ^= x << 5;
    this.random = x;
    const point = x >>> 2;
    if (point >= EXCESS) return Math.min(this.taps - 1, shr((point - EXCESS) * this.spacing, 44));

    let tap = 0;
    for (let bit = bitLength(this.taps - 1) - 1; bit >= 0; bit--) {
      const next = tap + (1 << bit);
      if (next < this.taps && this.cumulative[next - 1] <= point) tap = next;
    }
    return tap;
  }

  /** Notes how much a drawn tap matters. A later draw of the same tap replaces it. */
  record(tap: number, importance: number): void {
    const { distinct } = this;
    if (this.importance[tap] === 0 && distinct < this.drawn.length) {
      this.drawn[distinct] = tap;
      this.distinct = distinct + 1;
    }
    this.importance[tap] = clamp(importance, 0, 2 ** 30) + 1;
  }

  /** Takes the share 1 − θ from each drawn tap's excess, and deals it out again by importance. */
  reweigh(): void {
    const { excess, importance, drawn, distinct } = this;
    let pool = 0;
    let total = 0;
    let top = drawn[0];
    for (let k = 0; k < distinct; k++) {
      const tap = drawn[k];
      const taken = shr(excess[tap] * this.renewal, 15);
      excess[tap] = (excess[tap] - taken) | 0;
      pool = (pool + taken) | 0;
      total += importance[tap];
      if (importance[tap] > importance[top]) top = tap;
    }
    // The importances are scaled to a total of 30 bits, and the price of one unit is in Q31.
    const up = Math.max(0, 30 - bitLength(total));
    const down = Math.max(0, bitLength(total) - 30);
    const scaled = clamp(shr(total, down), 0, 2 ** 30) << up;
    const price = sat32(div(shl(clamp(pool, 0, EXCESS), 22), Math.max(1, scaled >> 9)));
    for (let k = 0; k < distinct; k++) {
      const tap = drawn[k];
      const given = Math.min(pool, mulShift((importance[tap] >> down) << up, price, 31));
      excess[tap] = (excess[tap] + given) | 0;
      pool = (pool - given) | 0;
      importance[tap] = 0;
    }
    // What rounding has left goes to the top tap, or the probabilities would drain away.
    excess[top] = (excess[top] + pool) | 0;
    this.distinct = 0;
  }
}
