/**
 * Draws coordinates with probabilities that follow their importance: equations (12) and (13) of Onose and
 * Dumitrescu. 70% of the probability is spread evenly, and the rest is each tap's `excess`.
 */
import { bitLength, clamp, div, mulShift, sat32, shl, shr, wrap32 } from "shiftadd/runtime";
import { fixedPoint } from "../../common/parameters.js";

/** The excesses always add up to this: 1 − N·πmin, in Q30. */
export const EXCESS = Math.round(0.3 * 2 ** 30);

export class Sampler {
  readonly draws: number;
  private readonly taps: number;
  /** 1 − θ, in Q30. */
  private readonly renewal: number;
  private readonly seed: number;
  /** Turns a draw past the excesses into a tap, in Q32. */
  private readonly spacing: number;
  /** π − πmin, in Q30. */
  readonly excess: Int32Array;
  /** The excesses of each group of 2^groupBits taps, added up. About √N groups make a draw short. */
  private readonly groups: Int32Array;
  private readonly groupBits: number;
  /** For each tap that was drawn in this sample, p of (19) plus 1. Otherwise 0. */
  private readonly importance: Int32Array;
  /** The taps that were drawn in this sample, each once. */
  readonly drawn: Uint16Array;
  distinct = 0;
  private random: number;

  constructor({ taps, draws, theta, seed }: Record<"taps" | "draws" | "theta" | "seed", number>) {
    this.draws = draws;
    this.taps = taps;
    this.renewal = 2 ** 30 - fixedPoint(theta, 30);
    // The multiplier is odd, so every seed gives a different state, and none gives zero.
    this.random = this.seed = Math.imul(seed + 1, 0x9e3779b1);
    this.spacing = Math.floor((taps * 2 ** 32) / (2 ** 30 - EXCESS));
    this.excess = new Int32Array(taps);
    this.groupBits = Math.ceil(Math.log2(taps) / 2);
    this.groups = new Int32Array(Math.ceil(taps / 2 ** this.groupBits));
    this.importance = new Int32Array(taps);
    this.drawn = new Uint16Array(Math.min(taps, draws));
    this.reset();
  }

  reset(): void {
    const even = div(EXCESS, this.taps);
    this.excess.fill(0);
    this.groups.fill(0);
    for (let tap = 0; tap < this.taps; tap++) this.add(tap, even);
    this.add(0, EXCESS - even * this.taps);
    this.random = this.seed;
  }

  /** Starts a sample's draws. */
  begin(): void {
    this.distinct = 0;
  }

  draw(): number {
    // Marsaglia's xorshift32.
    let x = this.random;
    x ^= x << 13;
    x ^= x >>> 17;
    x ^= x << 5;
    this.random = x;
    let point = x >>> 2;
    if (point >= EXCESS) return Math.min(this.taps - 1, shr((point - EXCESS) * this.spacing, 32));

    const { groups, excess } = this;
    let group = 0;
    for (; group < groups.length - 1 && point >= groups[group]; group++)
      point = wrap32(point - groups[group]);
    let tap = group << this.groupBits;
    const last = Math.min(this.taps, tap + (1 << this.groupBits)) - 1;
    for (; tap < last && point >= excess[tap]; tap++) point = wrap32(point - excess[tap]);
    return tap;
  }

  /** Notes how much a drawn tap matters. A later draw of the same tap replaces it. */
  record(tap: number, importance: number): void {
    const { distinct } = this;
    if (this.importance[tap] === 0 && distinct < this.drawn.length) {
      this.drawn[distinct] = tap;
      this.distinct = distinct + 1;
    }
    this.importance[tap] = importance + 1;
  }

  /** Takes the share 1 − θ from each drawn tap's excess, and deals it out again by importance. */
  reweigh(): void {
    const { excess, importance, drawn, distinct } = this;
    let pool = 0;
    let total = 0;
    let top = drawn[0];
    let most = 0;
    for (let k = 0; k < distinct; k++) {
      const tap = drawn[k];
      pool = wrap32(pool + this.forfeit(excess[tap]));
      total += importance[tap];
      if (importance[tap] > most) {
        most = importance[tap];
        top = tap;
      }
    }
    // The importances are scaled to a total of 30 bits, and the price of one unit is in Q31.
    const up = Math.max(0, 30 - bitLength(total));
    const down = Math.max(0, bitLength(total) - 30);
    const scaled = clamp(shr(total, down), 0, 2 ** 30) << up;
    const price = sat32(div(shl(clamp(pool, 0, EXCESS), 22), Math.max(1, scaled >> 9)));
    for (let k = 0; k < distinct; k++) {
      const tap = drawn[k];
      const given = Math.min(pool, mulShift((importance[tap] >> down) << (up + 1), price, 32));
      this.add(tap, wrap32(given - this.forfeit(excess[tap])));
      pool = wrap32(pool - given);
      importance[tap] = 0;
    }
    // What rounding has left goes to the top tap, or the probabilities would drain away.
    this.add(top, pool);
  }

  private forfeit(excess: number): number {
    return mulShift(excess << 2, this.renewal, 32);
  }

  private add(tap: number, change: number): void {
    const group = tap >> this.groupBits;
    this.excess[tap] = wrap32(this.excess[tap] + change);
    this.groups[group] = wrap32(this.groups[group] + change);
  }
}
