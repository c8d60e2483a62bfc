import {
  derived,
  flag,
  settle,
  whole,
  word,
  type Derived,
  type OptionsOf,
  type Parameter,
  type SettingsOf,
} from "../../common/parameters.js";

export type Shape = SettingsOf<typeof SHAPE>;

export const complexUnlessSet = (usual: boolean): Parameter<boolean> =>
  flag("Whether the data is complex. A matrix sets it.", usual);

export const SHAPE = {
  rows: whole("M, the number of measurements. A matrix sets it.", 64, [1, 32768]),
  columns: whole("N, the number of unknowns. A matrix sets it.", 256, [1, 32768]),
  complex: complexUnlessSet(true),
};

export const headroom = (usual: Derived<number>["of"]): Parameter<number> =>
  whole(
    "x has room for 2^headroom times ‖y‖; if it saturates, the solve is repeated with up to 4 more bits. Each bit costs 6 dB of resolution.",
    derived("1; 0 for hcd or a lasso", usual),
    [0, ({ solutionBits }: Format) => Math.min(8, solutionBits - 4)],
  );

export const WORDS = {
  matrixBits: whole("The word length of A and AᴴA.", 16, [6, 16], word(6, 16)),
  solutionBits: whole("The word length of x.", 16, [6, 16], word(6, 16)),
  headroom: headroom(() => 1),
};

export type FormatOptions = OptionsOf<typeof SHAPE & typeof WORDS>;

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

  constructor(options: FormatOptions, usualHeadroom?: number) {
    const own = usualHeadroom === undefined ? WORDS.headroom : headroom(() => usualHeadroom);
    const settings = settle({ ...SHAPE, ...WORDS, headroom: own }, options);
    const { rows, columns, complex, matrixBits, solutionBits } = settings;
    this.rows = rows;
    this.columns = columns;
    this.complex = complex;
    this.parts = complex ? 2 : 1;
    this.fraction = matrixBits - 2;
    this.one = 2 ** this.fraction;
    this.solutionBits = solutionBits;
    this.largest = 2 ** (solutionBits - 1) - 1;
    this.residualBits = solutionBits + matrixBits;
    this.shift = settings.headroom + 16 - solutionBits;
  }
}

/** The format of a kernel that takes only real data. `others` are the kernels to use for complex data. */
export function realFormat(settings: FormatOptions, others: string): Format {
  if (settings.complex) throw new RangeError(`The data must be real. For complex data, use ${others}.`);
  return new Format(settings);
}
