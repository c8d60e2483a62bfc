/** The sizes and the exponential window that all parts of a filter share. */
import { mulShift } from "shiftadd/runtime";
import { fixedPoint } from "../../common/parameters.js";
import type { FilterSettings } from "./parameters.js";

/** Fraction bits of a tap. */
export const TAP_BITS = 14;
/** No sum of squared samples gets this large, whatever λ is. */
const MOST_ENERGY = 2 ** 46;

/** Whether the window is as long as speech needs. The papers' own settings are for shorter ones. */
export function isLongMemory(forgetting: number): boolean {
  return forgetting >= 0.998;
}

export class Window {
  readonly taps: number;
  readonly complex: boolean;
  /** Words to an element. */
  readonly parts: number;
  /** λ. Only constructors may read it. */
  readonly forgetting: number;
  /** 1 − λ is mantissa / 2^exponent, and also rate / 2³². */
  private readonly mantissa: number;
  private readonly exponent: number;
  readonly rate: number;
  /** The shift that brings any windowed sum of products under 2³⁰. */
  readonly headroom: number;
  /** δ of Φ(0) = δI, in squared steps. */
  readonly start: number;
  /** What Φ's diagonal is raised by, in its own units, so that rounding cannot make Φ indefinite. */
  readonly load: number;

  constructor({ taps, complex, forgetting, level }: FilterSettings) {
    this.taps = taps;
    this.complex = complex;
    this.parts = complex ? 2 : 1;
    this.forgetting = forgetting;
    const leak = 1 - this.forgetting;
    this.exponent = 15 - Math.floor(Math.log2(leak));
    this.mantissa = Math.floor(leak * 2 ** this.exponent);
    this.rate = this.mantissa * 2 ** (32 - this.exponent);
    this.headroom = Math.ceil(Math.log2((1.001 * this.parts) / leak));
    this.start = Math.round((fixedPoint(level, 4) / 16) ** 2);
    this.load = Math.ceil(Math.sqrt(taps) / 2);
  }

  /** λ·energy + added. */
  accumulate(energy: number, added: number): number {
    const sum = energy - mulShift(energy, this.mantissa, this.exponent) + added;
    return Math.min(MOST_ENERGY, Math.max(0, sum));
  }

  /** (1 − λ)·energy, which is the mean of what was accumulated, in Q8. */
  mean(energy: number): number {
    return Math.min(2 ** 39, mulShift(energy, this.mantissa, this.exponent - 8));
  }
}
