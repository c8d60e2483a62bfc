/** NumPy's .npy format. */
import { UsageError } from "../../compiler/errors.js";
import { partsOf, zeros, type Matrix } from "../numeric/matrix.js";

const MAGIC = "\x93NUMPY";

const READERS: Readonly<Record<string, (view: DataView, at: number, little: boolean) => number>> = {
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
  i1: (view, at) => view.getInt8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
};

export function readNpy(bytes: Buffer): Matrix {
  if (bytes.length < 12 || bytes.toString("latin1", 0, 6) !== MAGIC)
    throw new UsageError("it is not a .npy file. Save it with numpy.save.");
  const start = bytes[6] === 1 ? 10 + bytes.readUInt16LE(8) : 12 + bytes.readUInt32LE(8);
  const header = bytes.toString("latin1", 10, start);
  const [, order, kind, size] = /'descr':\s*'([<>|=])([a-z])(\d+)'/.exec(header) ?? [];
  const complex = kind === "c";
  const width = Number(size) / (complex ? 2 : 1);
  const read = READERS[`${complex ? "f" : kind}${width}`];
  const [rows = 1, columns = 1, ...more] = (
    /'shape':\s*\(([^)]*)\)/.exec(header)?.[1].match(/\d+/g) ?? []
  ).map(Number);
  if (!read || more.length > 0)
    throw new UsageError("it does not hold a vector or a matrix of floats or signed integers.");
  if (bytes.length < start + rows * columns * Number(size))
    throw new UsageError("it is cut short. Save or copy it again.");

  const matrix = zeros(rows, columns, complex);
  const parts = partsOf(matrix);
  const view = new DataView(bytes.buffer, bytes.byteOffset + start);
  const byColumn = /'fortran_order':\s*True/.test(header);
  for (let i = 0; i < matrix.data.length; i++) {
    const element = Math.floor(i / parts);
    const stored = byColumn ? element : (element % rows) * columns + Math.floor(element / rows);
    matrix.data[i] = read(view, (stored * parts + (i % parts)) * width, order !== ">");
  }
  return matrix;
}

/** One column is written as a vector. */
export function writeNpy({ rows, columns, complex, data }: Matrix): Uint8Array {
  const layout = columns === 1 ? `False, 'shape': (${rows},)` : `True, 'shape': (${rows}, ${columns})`;
  const header = `${`{'descr': '${complex ? "<c16" : "<f8"}', 'fortran_order': ${layout}, }`.padEnd(117)}\n`;
  return Buffer.concat([
    Buffer.from(`${MAGIC}\x01\x00\x76\x00${header}`, "latin1"),
    new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
  ]);
}
