import { clamp, sat16, wrap16 } from "shiftadd/runtime";
import { GRAM_BITS, type Dictionary } from "./dictionary.js";

/**
 * A sparse x as a list of columns with their values, and its residual c = Aᴴ(y − Ax).
 *
 * Updating all of c at every step is the slow part of the paper's loops. Here a step only adds to `owed`;
 * `read` gives one element as it truly is, and `settle` applies what is owed to all. Both are exact.
 */
export class Estimate {
  readonly dictionary: Dictionary;
  readonly capacity: number;
  /** x's unit is 2^headroom units of the scaled y, so that x may be that much larger than ‖y‖. */
  readonly headroom: number;
  /** c, in x's unit with 14 fraction bits, but for what is owed. */
  readonly residual: Int32Array;
  /** The column in each slot. */
  readonly index: Uint16Array;
  /** x in each slot. */
  readonly value: Int16Array;
  /** For each slot, the multiple of its column of R that c still lacks. */
  private readonly owed: Int16Array;
  /** Slots in use. */
  count = 0;
  saturated = false;

  constructor(dictionary: Dictionary, capacity: number, headroom: number) {
    const { parts, columns } = dictionary;
    const slots = 4 * Math.ceil(capacity / 4);
    this.dictionary = dictionary;
    this.capacity = capacity;
    this.headroom = headroom;
    this.residual = new Int32Array(columns * parts);
    this.index = new Uint16Array(slots);
    this.value = new Int16Array(slots * parts);
    this.owed = new Int16Array(slots * parts);
  }

  /** x = 0 and c = Aᴴy. */
  start(y: Int16Array): void {
    this.dictionary.correlate(y, this.headroom, this.residual);
    this.owed.fill(0);
    this.count = 0;
    this.saturated = false;
  }

  /** |re + j·im|² of a residual, in squared units of the scaled y. ‖y‖ < 2¹⁵ keeps the parts from wrapping. */
  energyOf(re: number, im: number): number {
    const a = wrap16(re >> (GRAM_BITS - this.headroom));
    const b = wrap16(im >> (GRAM_BITS - this.headroom));
    return a * a + b * b;
  }

  /** The energy of c[n], when nothing is owed. */
  energyAt(n: number): number {
    const { residual } = this;
    return this.dictionary.complex
      ? this.energyOf(residual[2 * n], residual[2 * n + 1])
      : this.energyOf(residual[n], 0);
  }

  /** Puts c[n] in the dictionary's `re` and `im`. */
  read(n: number): void {
    this.dictionary.addRow(this.residual, n, this.index, this.owed, this.count);
  }

  /** Applies all that is owed. */
  settle(): void {
    for (let first = 0; first < this.count; first += 4) {
      this.dictionary.addFourColumns(this.residual, this.index, this.owed, first);
    }
    this.owed.fill(0);
  }

  has(column: number): boolean {
    for (let slot = 0; slot < this.count; slot++) if (this.index[slot] === column) return true;
    return false;
  }

  /** Adds a column with the value zero. False if there is no room. */
  add(column: number): boolean {
    const { parts } = this.dictionary;
    const slot = this.count;
    if (slot >= this.capacity) return false;
    this.index[slot] = column;
    for (let part = 0; part < parts; part++) this.value[slot * parts + part] = 0;
    this.count = slot + 1;
    return true;
  }

  /** Adds `step` to one word of `value`, or as much of it as fits. */
  move(word: number, step: number): void {
    const value = this.value[word];
    const owed = this.owed[word];
    const taken = clamp(step, Math.max(-32768 - value, owed - 32767), Math.min(32767 - value, owed + 32768));
    if (taken !== step) this.saturated = true;
    this.value[word] = sat16(value + taken);
    this.owed[word] = sat16(owed - taken);
  }

  /** Marks a slot for removal, by taking its value to zero. */
  clear(slot: number): void {
    const { parts } = this.dictionary;
    for (let part = 0; part < parts; part++) this.move(slot * parts + part, -this.value[slot * parts + part]);
  }

  /** Frees the slots whose value is zero. Nothing may be owed. */
  compact(): void {
    const { parts } = this.dictionary;
    const { value, index } = this;
    let kept = 0;
    for (let slot = 0; slot < this.count; slot++) {
      if (value[slot * parts] === 0 && value[slot * parts + parts - 1] === 0) continue;
      index[kept] = index[slot];
      for (let part = 0; part < parts; part++) value[kept * parts + part] = value[slot * parts + part];
      kept++;
    }
    this.count = kept;
  }

  /** |x|² of a slot, in the units of `energyOf`. */
  sizeOf(slot: number): number {
    const { complex, parts } = this.dictionary;
    const re = this.value[slot * parts];
    const im = complex ? this.value[2 * slot + 1] : 0;
    return (re * re + im * im) * (1 << (2 * this.headroom));
  }

  /** Writes x in full. */
  write(x: Int16Array): void {
    const { parts } = this.dictionary;
    x.fill(0);
    for (let slot = 0; slot < this.count; slot++) {
      for (let part = 0; part < parts; part++)
        x[this.index[slot] * parts + part] = this.value[slot * parts + part];
    }
  }
}
