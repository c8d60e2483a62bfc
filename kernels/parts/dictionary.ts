import {
  bitLength,
  clamp,
  div,
  expectLength,
  isqrt,
  roundShift,
  sat,
  sat16,
  shl,
  wrap32,
} from "shiftadd/runtime";
import { wholeNumber } from "./options.js";

/** Fraction bits of the columns and of the Gram matrix. Q15 could not hold the diagonal's 1. */
export const GRAM_BITS = 14;
const ONE = 1 << GRAM_BITS;

export interface DictionaryOptions {
  rows?: number;
  columns?: number;
  complex?: boolean;
  /** A matrix to load at compile time, laid out as for `load`. */
  matrix?: Int16Array;
}

/**
 * The matrix A with its columns scaled to norm 1, and R = AᴴA. A complex element is a real part
 * followed by an imaginary one, and a column's elements are adjacent.
 *
 * Sums are kept modulo 2³². With unit columns, Cauchy and Schwarz bound each true sum well inside that.
 */
export class Dictionary {
  readonly rows: number;
  readonly columns: number;
  readonly complex: boolean;
  /** Words to an element. */
  readonly parts: number;
  /** A, in Q14. */
  private readonly atoms: Int16Array;
  /** R, in Q14. It is exactly Hermitian, and its diagonal is exactly 1. */
  private readonly gram: Int16Array;
  /** The last sum that `addRow` formed. */
  re = 0;
  im = 0;

  constructor({ rows = 64, columns = 256, complex = true, matrix }: DictionaryOptions) {
    this.rows = wholeNumber("rows", rows, 1, 32768);
    this.columns = wholeNumber("columns", columns, 1, complex ? 2896 : 4096);
    this.complex = complex;
    this.parts = complex ? 2 : 1;
    this.atoms = new Int16Array(
      wholeNumber("The number of words in A", rows * columns * this.parts, 1, 2 ** 24),
    );
    this.gram = new Int16Array(columns * columns * this.parts);
    if (matrix) this.load(matrix);
  }

  /** Takes A at any scale, and forms R. */
  load(matrix: Int16Array): void {
    const { rows, columns, parts } = this;
    expectLength(matrix, rows * columns * parts);
    for (let n = 0; n < columns; n++) this.normalise(matrix, n * rows * parts);
    for (let p = 0; p < columns; p++) {
      for (let n = 0; n < p; n++) this.formGram(n, p);
      this.gram[(p * columns + p) * parts] = ONE;
    }
  }

  /** c = Aᴴy / 2^shift, in Q14. ‖y‖ is under 2¹⁵. */
  correlate(y: Int16Array, shift: number, c: Int32Array): void {
    const { columns } = this;
    const last = columns - 1;
    // Two columns a pass share each load of y. With an odd number, the last pass repeats a column.
    for (let n = 0; n < last; n += 2) this.correlatePair(y, shift, c, n, 1);
    if (columns % 2 === 1) this.correlatePair(y, shift, c, last, 0);
  }

  /** c += Σ R[:, index[j]]·weights[j], over four j from `first`. */
  addFourColumns(c: Int32Array, index: Uint16Array, weights: Int16Array, first: number): void {
    const { gram, columns, parts } = this;
    const p = index[first] * columns * parts;
    const q = index[first + 1] * columns * parts;
    const r = index[first + 2] * columns * parts;
    const s = index[first + 3] * columns * parts;
    if (!this.complex) {
      const wp = weights[first];
      const wq = weights[first + 1];
      const wr = weights[first + 2];
      const ws = weights[first + 3];
      for (let n = 0; n < columns; n++) {
        c[n] = wrap32(c[n] + gram[p + n] * wp + gram[q + n] * wq + gram[r + n] * wr + gram[s + n] * ws);
      }
      return;
    }
    this.addTwoComplexColumns(c, p, q, weights, 2 * first);
    this.addTwoComplexColumns(c, r, s, weights, 2 * first + 4);
  }

  /** Sets `re` and `im` to c[n] + Σ R[n, index[j]]·weights[j], over j below `count`. */
  addRow(c: Int32Array, n: number, index: Uint16Array, weights: Int16Array, count: number): void {
    const { gram, parts } = this;
    const column = n * this.columns * parts;
    let re = c[n * parts];
    if (this.complex) {
      let im = c[2 * n + 1];
      // Row n is the conjugate of column n.
      for (let j = 0; j < count; j++) {
        const at = column + 2 * index[j];
        re = wrap32(re + gram[at] * weights[2 * j] + gram[at + 1] * weights[2 * j + 1]);
        im = wrap32(im + gram[at] * weights[2 * j + 1] - gram[at + 1] * weights[2 * j]);
      }
      this.im = im;
    } else {
      for (let j = 0; j < count; j++) re = wrap32(re + gram[column + index[j]] * weights[j]);
    }
    this.re = re;
  }

  /**
   * c −= α·R[:, p], for α = ±2^bit, or ±j·2^bit if `imaginary`.
   * @multiplierless
   */
  subtractShiftedColumn(c: Int32Array, p: number, bit: number, negative: boolean, imaginary: boolean): void {
    const { gram, parts } = this;
    const words = this.columns * parts;
    if (this.complex && imaginary) {
      for (let n = 0; n < words; n += 2) {
        const re = gram[p * words + n + 1] << bit;
        const im = gram[p * words + n] << bit;
        c[n] = wrap32(negative ? c[n] - re : c[n] + re);
        c[n + 1] = wrap32(negative ? c[n + 1] + im : c[n + 1] - im);
      }
    } else {
      for (let n = 0; n < words; n++) {
        const step = gram[p * words + n] << bit;
        c[n] = wrap32(negative ? c[n] + step : c[n] - step);
      }
    }
  }

  private addTwoComplexColumns(c: Int32Array, p: number, q: number, weights: Int16Array, at: number): void {
    const { gram } = this;
    const pRe = weights[at];
    const pIm = weights[at + 1];
    const qRe = weights[at + 2];
    const qIm = weights[at + 3];
    for (let n = 0; n < 2 * this.columns; n += 2) {
      c[n] = wrap32(
        c[n] + gram[p + n] * pRe - gram[p + n + 1] * pIm + gram[q + n] * qRe - gram[q + n + 1] * qIm,
      );
      c[n + 1] = wrap32(
        c[n + 1] + gram[p + n] * pIm + gram[p + n + 1] * pRe + gram[q + n] * qIm + gram[q + n + 1] * qRe,
      );
    }
  }

  /** Columns n and n + `gap`. */
  private correlatePair(y: Int16Array, shift: number, c: Int32Array, n: number, gap: number): void {
    const { atoms, parts } = this;
    const words = this.rows * parts;
    const a = n * words;
    const b = a + gap * words;
    let aRe = 0;
    let bRe = 0;
    if (this.complex) {
      let aIm = 0;
      let bIm = 0;
      for (let m = 0; m < words; m += 2) {
        aRe = wrap32(aRe + atoms[a + m] * y[m] + atoms[a + m + 1] * y[m + 1]);
        aIm = wrap32(aIm + atoms[a + m] * y[m + 1] - atoms[a + m + 1] * y[m]);
        bRe = wrap32(bRe + atoms[b + m] * y[m] + atoms[b + m + 1] * y[m + 1]);
        bIm = wrap32(bIm + atoms[b + m] * y[m + 1] - atoms[b + m + 1] * y[m]);
      }
      c[2 * n + 1] = aIm >> shift;
      c[2 * (n + gap) + 1] = bIm >> shift;
    } else {
      for (let m = 0; m < words; m++) {
        aRe = wrap32(aRe + atoms[a + m] * y[m]);
        bRe = wrap32(bRe + atoms[b + m] * y[m]);
      }
    }
    c[n * parts] = aRe >> shift;
    c[(n + gap) * parts] = bRe >> shift;
  }

  /** Scales the column that starts at word `start` to norm 1. A column of zeros stays so. */
  private normalise(matrix: Int16Array, start: number): void {
    const words = this.rows * this.parts;
    let energy = 0;
    for (let m = 0; m < words; m++) energy += matrix[start + m] * matrix[start + m];
    // The norm is taken with `extra` fraction bits, so that it has 24 bits however quiet the column is.
    const extra = Math.max(0, 48 - bitLength(energy)) >> 1;
    let scaled = energy;
    for (let i = 0; i < extra; i++) scaled = Math.min(scaled * 4, 2 ** 48);
    const norm = Math.max(1, isqrt(scaled));
    for (let m = 0; m < words; m++) {
      const doubled = div(shl(sat(shl(matrix[start + m], extra), 26), GRAM_BITS + 1), norm);
      this.atoms[start + m] = sat16(roundShift(doubled, 1));
    }
  }

  /** R[n, p] and its mirror image. */
  private formGram(n: number, p: number): void {
    const { atoms, gram, columns, parts } = this;
    const words = this.rows * parts;
    const a = n * words;
    const b = p * words;
    let re = 0;
    let im = 0;
    if (this.complex) {
      for (let m = 0; m < words; m += 2) {
        re = wrap32(re + atoms[a + m] * atoms[b + m] + atoms[a + m + 1] * atoms[b + m + 1]);
        im = wrap32(im + atoms[a + m] * atoms[b + m + 1] - atoms[a + m + 1] * atoms[b + m]);
      }
      const entry = clamp(roundShift(im, GRAM_BITS), -ONE, ONE);
      gram[(p * columns + n) * 2 + 1] = entry;
      gram[(n * columns + p) * 2 + 1] = -entry;
    } else {
      for (let m = 0; m < words; m++) re = wrap32(re + atoms[a + m] * atoms[b + m]);
    }
    gram[(p * columns + n) * parts] = gram[(n * columns + p) * parts] = clamp(
      roundShift(re, GRAM_BITS),
      -ONE,
      ONE,
    );
  }
}
