/** Chooses how A and R are kept, at compile time. */
import type { Format } from "../format.js";
import { oneOf, wholeNumber } from "../options.js";
import type { Atoms } from "./atoms.js";
import { DenseAtoms } from "./dense-atoms.js";
import { FourierAtoms } from "./fourier-atoms.js";
import { DenseGram, ToeplitzGram, type Gram } from "./gram.js";
import { OnDemandGram } from "./on-demand-gram.js";
import { ToeplitzAtoms } from "./toeplitz-atoms.js";

export const MATRIX_STORAGES = ["dense", "circulant", "toeplitz", "fourier"] as const;
export const GRAM_STORAGES = ["dense", "circulant", "toeplitz", "on-demand"] as const;

export interface StorageOptions {
  matrixStorage?: (typeof MATRIX_STORAGES)[number];
  gramStorage?: (typeof GRAM_STORAGES)[number];
  /** How many columns of R an on-demand Gram keeps. */
  keptColumns?: number;
  /** For a Fourier matrix: the length of the transform, and each row's carrier. */
  fftSize?: number;
  carriers?: ArrayLike<number>;
}

export function makeAtoms(format: Format, options: StorageOptions): Atoms {
  const storage = oneOf("matrixStorage", options.matrixStorage ?? "dense", MATRIX_STORAGES);
  if (storage === "dense") return new DenseAtoms(format);
  if (storage !== "fourier") return new ToeplitzAtoms(format, storage === "circulant");
  return new FourierAtoms(format, options.fftSize ?? format.columns, options.carriers ?? []);
}

/** `wanted` is how many columns the solver expects to use. */
export function makeGram(format: Format, atoms: Atoms, options: StorageOptions, wanted: number): Gram {
  const { columns, parts } = format;
  const most = Math.min(columns, Math.floor(2 ** 24 / (columns * parts)));
  const usual = options.matrixStorage === "fourier" ? "toeplitz" : most < columns ? "on-demand" : "dense";
  const storage = oneOf("gramStorage", options.gramStorage ?? usual, GRAM_STORAGES);
  if (storage === "dense") return new DenseGram(format);
  if (storage !== "on-demand") return new ToeplitzGram(format, storage === "circulant");
  const kept = wholeNumber("keptColumns", options.keptColumns ?? wanted + 4, 4 / parts, 32768);
  return new OnDemandGram(format, atoms, Math.min(kept, most));
}
