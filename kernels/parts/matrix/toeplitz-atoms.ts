import { clamp, expectLength, mulShift, sat32, shr, wrap } from "shiftadd/runtime";
import type { Format } from "../format.js";
import { energyOfWords, INVERSE_BITS, inverseNorm } from "./atoms.js";
import { DenseAtoms } from "./dense-atoms.js";

const GAIN_BITS = 16;

/**
 * An A whose columns are windows on one sequence s of M + N − 1 elements: A[m, n] = s[m − n + N − 1], times
 * the gain that gives column n norm 1. A partial circulant, A[m, n] = pilots[(m − n) mod N], is the case of a
 * sequence that repeats.
 */
export class ToeplitzAtoms extends DenseAtoms {
  private readonly circulant: boolean;
  /** In Q16. The strongest window has gain 1. */
  private readonly gain: Int32Array;

  constructor(format: Format, circulant: boolean) {
    super(format, (format.columns - 1) * format.parts, -format.parts);
    if (circulant && format.rows > format.columns)
      throw new RangeError("matrixStorage=circulant needs rows ≤ columns. Use toeplitz.");
    this.circulant = circulant;
    this.gain = new Int32Array(format.columns);
  }

  /** Takes s, or a circulant's N pilots. */
  override load(matrix: Int16Array): void {
    const { words, origin, stride } = this;
    const { rows, columns, parts, fraction, one } = this.format;
    expectLength(matrix, this.circulant ? columns * parts : words.length);
    let strongest = 0;
    for (let n = 0; n < columns; n++) {
      let energy = 0;
      for (let m = 0; m < rows * parts; m++) {
        const word = this.given(matrix, origin + n * stride + m);
        energy += word * word;
      }
      strongest = Math.max(strongest, energy);
    }
    const inverse = inverseNorm(strongest);
    for (let i = 0; i < words.length; i++)
      words[i] = clamp(mulShift(this.given(matrix, i), inverse, INVERSE_BITS - fraction), -one, one);
    for (let n = 0; n < columns; n++) {
      const energy = energyOfWords(words, origin + n * stride, rows * parts);
      this.gain[n] = shr(inverseNorm(energy), INVERSE_BITS - fraction - GAIN_BITS);
    }
  }

  override product(n: number, p: number): void {
    const gain = sat32(mulShift(this.gain[n], this.gain[p], GAIN_BITS));
    super.product(n, p);
    this.re = sat32(mulShift(this.re, gain, GAIN_BITS));
    if (this.format.complex) this.im = sat32(mulShift(this.im, gain, GAIN_BITS));
  }

  protected override store(c: Int32Array, n: number, re: number, im: number): void {
    const { complex, parts, shift, residualBits } = this.format;
    c[n * parts] = wrap(mulShift(re, this.gain[n], GAIN_BITS + shift), residualBits);
    if (complex) c[2 * n + 1] = wrap(mulShift(im, this.gain[n], GAIN_BITS + shift), residualBits);
  }

  /** Word i of s, from what `load` was given. */
  private given(matrix: Int16Array, i: number): number {
    const { columns, parts } = this.format;
    return matrix[this.circulant ? (i + parts) % (columns * parts) : i];
  }
}
