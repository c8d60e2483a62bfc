/** The explicit ways to make a value fit: saturate, wrap or clamp. Widths are 1 to 53 bits, signed. */
import { POWERS } from "./powers.js";

/** min(max(v, low), high). */
export function clamp(v: number, low: number, high: number): number {
  const raised = v < low ? low : v;
  return (raised > high ? high : raised) + 0;
}

/** The nearest value that fits `bits` bits. */
export function sat(v: number, bits: number): number {
  const half = POWERS[bits - 1];
  return clamp(v, -half, half - 1);
}

/** The nearest value in −32768…32767. */
export function sat16(v: number): number {
  return clamp(v, -32768, 32767);
}

/** The nearest value in −2³¹…2³¹ − 1. */
export function sat32(v: number): number {
  return clamp(v, -2147483648, 2147483647);
}

/** The low `bits` bits of v, read as two's complement. */
export function wrap(v: number, bits: number): number {
  if (bits <= 32) return (v << (32 - bits)) >> (32 - bits);
  const modulus = POWERS[bits];
  const low = v - Math.floor(v / modulus) * modulus;
  return (low >= modulus / 2 ? low - modulus : low) + 0;
}

/** The low 16 bits of v, read as two's complement. */
export function wrap16(v: number): number {
  return (v << 16) >> 16;
}

/** The low 32 bits of v, read as two's complement; the same as `v | 0`. */
export function wrap32(v: number): number {
  return v | 0;
}
