/** Plain loops of the kinds that the compiler tunes. docs/loops.md gives what each costs on each CPU. */
import { expectLength, expectRange, roundShift, sat16, wrap32 } from "shiftadd/runtime";
import type { I16, I32, Int, U16, UInt } from "shiftadd/runtime";

const MOST = 4096;

/** The exact dot product. */
export function dot(a: Int16Array, b: Int16Array): Int<44> {
  expectRange(a.length, 0, MOST);
  expectLength(b, a.length);
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Σ conj(a)·b modulo 2³², for interleaved complex numbers. */
export function complexDot(a: Int16Array, b: Int16Array, out: Int32Array): void {
  expectRange(a.length, 0, MOST);
  expectLength(b, a.length);
  expectLength(out, 2);
  let re = 0;
  let im = 0;
  for (let i = 0; i < a.length - 1; i += 2) {
    re = wrap32(re + a[i] * b[i] + a[i + 1] * b[i + 1]);
    im = wrap32(im + a[i] * b[i + 1] - a[i + 1] * b[i]);
  }
  out[0] = re;
  out[1] = im;
}

/** c −= column·2^bit. */
export function subtractShifted(c: Int32Array, column: Int16Array, bit: UInt<4>): void {
  expectRange(c.length, 0, MOST);
  expectLength(column, c.length);
  for (let i = 0; i < c.length; i++) c[i] = wrap32(c[i] - (column[i] << bit));
}

/** y += gain·x in Q15, saturating. */
export function mix(y: Int16Array, x: Int16Array, gain: I16): void {
  expectRange(y.length, 0, MOST);
  expectLength(x, y.length);
  for (let i = 0; i < y.length; i++) y[i] = sat16(y[i] + roundShift(x[i] * gain, 15));
}

/** Where the largest magnitude first is. */
export function argMax(values: Int32Array): U16 {
  expectRange(values.length, 0, MOST);
  let largest = 0;
  let at = 0;
  for (let i = 0; i < values.length; i++) {
    const size = Math.abs(values[i]);
    if (size > largest) {
      largest = size;
      at = i;
    }
  }
  return at;
}

/** Where `wanted` first is, or −1. */
export function find(values: Int32Array, wanted: I32): I16 {
  expectRange(values.length, 0, MOST);
  for (let i = 0; i < values.length; i++) if (values[i] === wanted) return i;
  return -1;
}
