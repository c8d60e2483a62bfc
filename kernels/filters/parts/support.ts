/** A list of taps with their values, and the product of a row of Φ with them: the sum in equation (16). */
import { clamp, shr, wrap32 } from "shiftadd/runtime";
import type { Diagonals } from "./diagonals.js";

/** This many products of Φ and a tap add up exactly. */
const RUN = 120;

export class Support {
  private readonly covariance: Diagonals;
  readonly capacity: number;
  count = 0;
  /** The tap in each slot, and its value in Q14. */
  readonly tap: Uint16Array;
  readonly value: Int16Array;
  /** For each tap, its slot, or −1 if it has none. */
  private readonly slots: Int16Array;
  /** Where each slot's tap lives in Φ in this sample. */
  readonly place: Uint16Array;

  constructor(covariance: Diagonals, taps: number, capacity: number) {
    this.covariance = covariance;
    this.capacity = capacity;
    this.tap = new Uint16Array(capacity);
    this.value = new Int16Array(capacity);
    this.slots = new Int16Array(taps).fill(-1);
    this.place = new Uint16Array(capacity);
  }

  reset(): void {
    this.count = 0;
    this.slots.fill(-1);
  }

  /** The tap's slot, or −1. */
  slotOf(tap: number): number {
    return this.slots[tap];
  }

  put(slot: number, tap: number, value: number): void {
    this.tap[slot] = tap;
    this.value[slot] = value;
    this.slots[tap] = slot;
  }

  /** Frees the last slot. */
  pop(): void {
    if (this.count === 0) return;
    const last = this.last();
    this.slots[this.tap[last]] = -1;
    this.count = last;
  }

  /** Gives the last slot's tap this slot, and so drops the one that had it. */
  remove(slot: number): void {
    const last = this.last();
    const gone = this.tap[slot];
    // `slot` was read from `slots` and goes back there, so the analysis needs its bound from elsewhere.
    const freed = Math.min(slot, last);
    this.put(freed, this.tap[last], this.value[last]);
    this.locate(freed);
    this.slots[gone] = -1;
    this.count = last;
  }

  /** Needed for a slot before `product`, whenever its tap or Φ has moved. */
  locate(slot: number): void {
    this.place[slot] = this.covariance.placeOf(this.tap[slot]);
  }

  /** Σ Φ[place, j]·x[j] / 2^down over the first `count` slots, modulo 2³². */
  product(place: number, count: number, down: number): number {
    if (count <= RUN) return this.run(place, 0, count, down);
    let total = 0;
    for (let first = 0; first < count; first += RUN)
      total = wrap32(total + this.run(place, first, Math.min(RUN, count - first), down));
    return total;
  }

  /** The last slot in use, or 0. The analysis needs the upper bound, as `count` is set from this. */
  private last(): number {
    return clamp(this.count - 1, 0, this.capacity - 1);
  }

  private run(p: number, first: number, length: number, down: number): number {
    const { place, value } = this;
    const { values, starts } = this.covariance;
    const row = this.covariance.rowOf(p);
    let sum = 0;
    for (let n = 0; n < length; n++) sum += values[p + starts[row + place[first + n]]] * value[first + n];
    return wrap32(shr(sum, down));
  }
}
