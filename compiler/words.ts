/** The machine words that hold a kernel's values. Every target and the host agree on these. */
import type { Cell, Scalar } from "./ir.js";
import { exactly, fits, INT32, SAFE, signed, unsigned, type Range } from "./range.js";

export interface Word {
  readonly bytes: 1 | 2 | 4 | 8;
  readonly signed: boolean;
}

const WORDS = ([1, 2, 4] as const).flatMap((bytes): Word[] => [
  { bytes, signed: false },
  { bytes, signed: true },
]);

export const rangeOfWord = (word: Word): Range => (word.signed ? signed : unsigned)(8 * word.bytes);

/** The narrowest word that holds a range. */
export function wordFor(range: Range): Word {
  return WORDS.find((word) => fits(range, rangeOfWord(word))) ?? { bytes: 8, signed: true };
}

export const isUntyped = (cell: Cell): boolean => cell.type.bounds === SAFE;

/** The values that a cell is proved to hold. One that is never reached holds 0. */
export const heldBy = (cell: Cell): Range => cell.range ?? exactly(0);

/** The word of a field or an array's element: as declared, or else the narrowest that will do. */
export function storedWord(cell: Cell): Word {
  return wordFor(isUntyped(cell) ? heldBy(cell) : cell.type.bounds);
}

/** The word of a parameter or a result: as declared, or else 32 bits where that will do. */
export function passedWord(scalar: Scalar): Word {
  if (scalar.kind === "length") return { bytes: 4, signed: true };
  if (!isUntyped(scalar)) return wordFor(scalar.type.bounds);
  return { bytes: fits(heldBy(scalar), INT32) ? 4 : 8, signed: true };
}
