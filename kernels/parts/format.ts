import { wholeNumber } from "./options.js";

export interface FormatOptions {
  rows?: number;
  columns?: number;
  complex?: boolean;
  /** The word length of A and of R = AᴴA. */
  matrixBits?: number;
  /** The word length of x. */
  solutionBits?: number;
  /** x has room for 2^headroom times ‖y‖. Each bit costs 6 dB of resolution. */
  headroom?: number;
}

/**
 * A problem's shape and fixed-point formats. A complex element is a real part followed by an imaginary one.
 *
 * y is scaled to 2¹⁴ ≤ ‖y‖ < 2¹⁵, and A's columns to norm 1. x is a whole number of its own unit. A, R and the
 * residual c = Aᴴ(y − Ax) have `fraction` fraction bits, so that every update of c is exact.
 */
export class Format {
  readonly rows: number;
  readonly columns: number;
  readonly complex: boolean;
  /** Words to an element. */
  readonly parts: number;
  /** Two fewer than the matrix's word, which must hold the diagonal's 1. */
  readonly fraction: number;
  readonly one: number;
  readonly solutionBits: number;
  /** The largest part of an element of x. */
  readonly largest: number;
  readonly residualBits: number;
  /** x's unit is 2^shift units of the scaled y. */
  readonly shift: number;

  constructor(options: FormatOptions, usualHeadroom = 1) {
    const { rows = 64, columns = 256, complex = true } = options;
    const { matrixBits = 16, solutionBits = 16, headroom = usualHeadroom } = options;
    this.rows = wholeNumber("rows", rows, 1, 32768);
    this.columns = wholeNumber("columns", columns, 1, 32768);
    this.complex = complex;
    this.parts = complex ? 2 : 1;
    this.fraction = wholeNumber("matrixBits", matrixBits, 6, 16) - 2;
    this.one = 2 ** this.fraction;
    this.solutionBits = wholeNumber("solutionBits", solutionBits, 6, 16);
    this.largest = 2 ** (solutionBits - 1) - 1;
    this.residualBits = solutionBits + matrixBits;
    this.shift = wholeNumber("headroom", headroom, 0, Math.min(8, solutionBits - 4)) + 16 - solutionBits;
  }
}

/** The format of a kernel that takes only real data. `others` are the kernels to use for complex data. */
export function realFormat(options: FormatOptions, others: string, usualHeadroom: number): Format {
  if (options.complex) throw new RangeError(`The data must be real. For complex data, use ${others}.`);
  const { rows, columns, matrixBits, solutionBits, headroom } = options;
  return new Format({ rows, columns, matrixBits, solutionBits, headroom, complex: false }, usualHeadroom);
}
