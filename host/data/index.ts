/** Reads and writes matrices. The extension picks the format. */
import { readFileSync } from "node:fs";
import { extname } from "node:path";
import { messageOf, UsageError } from "../../compiler/errors.js";
import type { Matrix } from "../numeric/matrix.js";
import { readCsv, writeCsv } from "./csv.js";
import { readNpy, writeNpy } from "./npy.js";
import { writeFiles } from "./output.js";

interface Format {
  readonly read: (bytes: Buffer) => Matrix;
  readonly write: (matrix: Matrix) => string | Uint8Array;
}

const FORMATS: Readonly<Record<string, Format>> = {
  ".npy": { read: readNpy, write: writeNpy },
  ".csv": { read: readCsv, write: writeCsv },
};

function formatOf(path: string): Format {
  const format = FORMATS[extname(path).toLowerCase()];
  if (!format)
    throw new UsageError(
      `Cannot tell the format of ${path}. Use one of: ${Object.keys(FORMATS).join(", ")}.`,
    );
  return format;
}

export function readMatrix(path: string): Matrix {
  const { read } = formatOf(path);
  try {
    return read(readFileSync(path));
  } catch (error) {
    throw new UsageError(`Cannot read ${path}: ${messageOf(error)}`);
  }
}

/** Refuses an output path of unknown format, before any work is done. */
export function checkWritable(path: string): void {
  formatOf(path);
}

/** A file's contents, in the format that its path names. */
export function encodeMatrix(path: string, matrix: Matrix): string | Uint8Array {
  return formatOf(path).write(matrix);
}

export function writeMatrix(path: string, matrix: Matrix): void {
  writeFiles({ [path]: encodeMatrix(path, matrix) });
}
