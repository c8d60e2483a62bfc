import { clamp, expectLength, mulShift, wrap, wrap32 } from "shiftadd/runtime";
import type { Format } from "../format.js";
import { wholeNumber } from "../../../common/parameters.js";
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
  /** From one column of a pass of `correlate` to the next. */
  private readonly apart: number;
  re = 0;
  im = 0;

  constructor(format: Format, origin = 0, stride = format.rows * format.parts, apart = 1) {
    const { rows, columns, parts } = format;
    const length = Math.abs(stride) * (columns - 1) + rows * parts;
    this.format = format;
    this.words = new Int16Array(wholeNumber("The number of words in A", length, 1, 2 ** 24));
    this.origin = origin;
    this.stride = stride;

    this.apart = columns >= 4 * apart ? apart : 1;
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
    const { apart } = this;
    // The four columns of a pass share each load of y.
    const whole = columns - (columns % (4 * apart));
    for (let block = 0; block < whole; block += 4 * apart) {
      for (let i = 0; i < apart; i++) {
        if (complex) this.correlateComplex(y, c, block + i);
        else this.correlateReal(y, c, block + i);
      }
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

  private correlateComplex(y: Int16Array, c: Int32Array, n: number): void {
    const { words, apart } = this;
    const a = this.origin + n * this.stride;
    const gap = apart * this.stride;
    let re0 = 0;
    let im0 = 0;
    let re1 = 0;
    let im1 = 0;
    let re2 = 0;
    let im2 = 0;
    let re3 = 0;
    let im3 = 0;
    for (let m = 0; m < 2 * this.format.rows; m += 2) {
      re0 = wrap32(re0 + words[a + m] * y[m] + words[a + m + 1] * y[m + 1]);
      im0 = wrap32(im0 + words[a + m] * y[m + 1] - words[a + m + 1] * y[m]);
      re1 = wrap32(re1 + words[a + gap + m] * y[m] + words[a + gap + m + 1] * y[m + 1]);
      im1 = wrap32(im1 + words[a + gap + m] * y[m + 1] - words[a + gap + m + 1] * y[m]);
      re2 = wrap32(re2 + words[a + 2 * gap + m] * y[m] + words[a + 2 * gap + m + 1] * y[m + 1]);
      im2 = wrap32(im2 + words[a + 2 * gap + m] * y[m + 1] - words[a + 2 * gap + m + 1] * y[m]);
      re3 = wrap32(re3 + words[a + 3 * gap + m] * y[m] + words[a + 3 * gap + m + 1] * y[m + 1]);
      im3 = wrap32(im3 + words[a + 3 * gap + m] * y[m + 1] - words[a + 3 * gap + m + 1] * y[m]);
    }
    this.store(c, n, re0, im0);
    this.store(c, n + apart, re1, im1);
    this.store(c, n + 2 * apart, re2, im2);
    this.store(c, n + 3 * apart, re3, im3);
  }

  private correlateReal(y: Int16Array, c: Int32Array, n: number): void {
    const { words, apart } = this;
    const a = this.origin + n * this.stride;
    const gap = apart * this.stride;
    let first = 0;
    let second = 0;
    let third = 0;
    let fourth = 0;
    for (let m = 0; m < this.format.rows; m++) {
      first = wrap32(first + words[a + m] * y[m]);
      second = wrap32(second + words[a + gap + m] * y[m]);
      third = wrap32(third + words[a + 2 * gap + m] * y[m]);
      fourth = wrap32(fourth + words[a + 3 * gap + m] * y[m]);
    }
    this.store(c, n, first, 0);
    this.store(c, n + apart, second, 0);
    this.store(c, n + 2 * apart, third, 0);
    this.store(c, n + 3 * apart, fourth, 0);
  }
}
