import { clamp, expectLength, mulShift, wrap, wrap32 } from "shiftadd/runtime";
import type { Format } from "../format.js";
import { wholeNumber } from "../options.js";
import { energyOfWords, INVERSE_BITS, inverseNorm, type Atoms } from "./atoms.js";

/**
 * Any A, column after column.
 *
 * Sums are kept modulo 2³². With columns of norm 1, Cauchy and Schwarz bound each true sum well inside that.
 */
export class DenseAtoms implements Atoms {
  protected readonly format: Format;
  /** Column n starts at word origin + n·stride. */
  protected readonly words: Int16Array;
  protected readonly origin: number;
  protected readonly stride: number;
  re = 0;
  im = 0;

  constructor(format: Format, origin = 0, stride = format.rows * format.parts) {
    const { rows, columns, parts } = format;
    const length = Math.abs(stride) * (columns - 1) + rows * parts;
    this.format = format;
    this.words = new Int16Array(wholeNumber("The number of words in A", length, 1, 2 ** 24));
    this.origin = origin;
    this.stride = stride;
  }

  /** A column of zeros stays so. */
  load(matrix: Int16Array): void {
    const { words, stride } = this;
    const { columns, fraction, one } = this.format;
    expectLength(matrix, words.length);
    for (let n = 0; n < columns; n++) {
      const inverse = inverseNorm(energyOfWords(matrix, n * stride, stride));
      for (let m = 0; m < stride; m++) {
        const word = mulShift(matrix[n * stride + m], inverse, INVERSE_BITS - fraction);
        words[n * stride + m] = clamp(word, -one, one);
      }
    }
  }

  correlate(y: Int16Array, c: Int32Array): void {
    const { columns, complex } = this.format;
    // The columns of a pass share each load of y.
    const width = complex ? 2 : 4;
    const whole = columns - (columns % width);
    for (let n = 0; n < whole; n += width) {
      if (complex) this.correlateTwo(y, c, n);
      else this.correlateFour(y, c, n);
    }
    for (let n = whole; n < columns; n++) {
      this.inner(n, y, 0);
      this.store(c, n, this.re, this.im);
    }
  }

  product(n: number, p: number): void {
    this.inner(n, this.words, this.origin + p * this.stride);
  }

  /** Puts column n's sums with y into c. */
  protected store(c: Int32Array, n: number, re: number, im: number): void {
    const { complex, parts, shift, residualBits } = this.format;
    c[n * parts] = wrap(re >> shift, residualBits);
    if (complex) c[2 * n + 1] = wrap(im >> shift, residualBits);
  }

  /** Sets `re` and `im` to column n's conjugate times the vector at word `b` of `other`. */
  private inner(n: number, other: Int16Array, b: number): void {
    const { words } = this;
    const { rows, complex } = this.format;
    const a = this.origin + n * this.stride;
    let re = 0;
    if (complex) {
      let im = 0;
      for (let m = 0; m < 2 * rows; m += 2) {
        re = wrap32(re + words[a + m] * other[b + m] + words[a + m + 1] * other[b + m + 1]);
        im = wrap32(im + words[a + m] * other[b + m + 1] - words[a + m + 1] * other[b + m]);
      }
      this.im = im;
    } else {
      for (let m = 0; m < rows; m++) re = wrap32(re + words[a + m] * other[b + m]);
    }
    this.re = re;
  }

  private correlateTwo(y: Int16Array, c: Int32Array, n: number): void {
    const { words, stride } = this;
    const a = this.origin + n * stride;
    const b = a + stride;
    let aRe = 0;
    let aIm = 0;
    let bRe = 0;
    let bIm = 0;
    for (let m = 0; m < 2 * this.format.rows; m += 2) {
      aRe = wrap32(aRe + words[a + m] * y[m] + words[a + m + 1] * y[m + 1]);
      aIm = wrap32(aIm + words[a + m] * y[m + 1] - words[a + m + 1] * y[m]);
      bRe = wrap32(bRe + words[b + m] * y[m] + words[b + m + 1] * y[m + 1]);
      bIm = wrap32(bIm + words[b + m] * y[m + 1] - words[b + m + 1] * y[m]);
    }
    this.store(c, n, aRe, aIm);
    this.store(c, n + 1, bRe, bIm);
  }

  private correlateFour(y: Int16Array, c: Int32Array, n: number): void {
    const { words, stride } = this;
    const a = this.origin + n * stride;
    let first = 0;
    let second = 0;
    let third = 0;
    let fourth = 0;
    for (let m = 0; m < this.format.rows; m++) {
      first = wrap32(first + words[a + m] * y[m]);
      second = wrap32(second + words[a + stride + m] * y[m]);
      third = wrap32(third + words[a + 2 * stride + m] * y[m]);
      fourth = wrap32(fourth + words[a + 3 * stride + m] * y[m]);
    }
    this.store(c, n, first, 0);
    this.store(c, n + 1, second, 0);
    this.store(c, n + 2, third, 0);
    this.store(c, n + 3, fourth, 0);
  }
}
