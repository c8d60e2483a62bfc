/** Writes a matrix of doubles as a MAT version 5 file, which every MATLAB, Octave and SciPy reads. */
import { UsageError } from "../../../compiler/errors.js";
import type { Matrix } from "../../math/matrix.js";
import type { Bytes } from "../bytes.js";
import { bytesOf } from "../elements.js";
import { CLASS, COMPLEX, level5Variables, TAG } from "./level5.js";
import { matVersion } from "./read.js";

const HEADER = Buffer.from(`${"MATLAB 5.0 MAT-file, written by shiftadd".padEnd(124)}\x00\x01IM`, "latin1");

const words = (...values: number[]): Uint8Array => new Uint8Array(Uint32Array.from(values).buffer);

function element(tag: number, ...body: Uint8Array[]): Uint8Array[] {
  const size = body.reduce((sum, part) => sum + part.length, 0);
  return [words(tag, size), ...body, new Uint8Array(-size & 7)];
}

/** The stored form of the variables of an existing file, but for the one that is being replaced. */
export function otherVariables(bytes: Bytes, name: string): Uint8Array[] {
  const variables = matVersion(bytes) === "5 little-endian" ? level5Variables(bytes, true) : undefined;
  if (!variables || variables.some((variable) => variable.name === ""))
    throw new UsageError("its other variables would be lost. Choose a new file.");
  return variables.filter((v) => v.name !== name).map(({ start, end }) => bytes.read(start, end - start));
}

export function checkVariableName(name: string): void {
  if (!/^[A-Za-z]\w{0,62}$/.test(name))
    throw new UsageError(`"${name}" is no MATLAB name. Use a letter, then letters, digits or _.`);
}

export function writeMat(matrix: Matrix, name: string, others: readonly Uint8Array[]): Uint8Array[] {
  const { rows, columns, complex, data } = matrix;
  const planes = complex ? [0, 1].map((part) => data.filter((_, i) => i % 2 === part)) : [data];
  return [
    HEADER,
    ...others,
    ...element(
      TAG.matrix,
      ...element(TAG.uint32, words(CLASS.double | (complex ? COMPLEX : 0), 0)),
      ...element(TAG.int32, words(rows, columns)),
      ...element(TAG.int8, Buffer.from(name)),
      ...planes.flatMap((plane) => element(TAG.double, bytesOf(plane))),
    ),
  ];
}
