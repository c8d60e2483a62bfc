/** MAT versions 5 to 7: after a header, a tagged element for each variable, which may be compressed. */
import type { Matrix } from "../../math/matrix.js";
import { checkExtent, damaged, memoryBytes, type Bytes } from "../bytes.js";
import { decode, ELEMENTS } from "../elements.js";
import { inflate, inflateOpening } from "../inflate.js";
import { checkBytes, checkNumbers, MAX_NUMBERS } from "../limits.js";
import { shapeOf, tableOf } from "../table.js";
import type { Variable } from "../variables.js";
import { denseMatrix, sparseMatrix } from "./arrays.js";

export const HEADER_SIZE = 128;
export const TAG = { int8: 1, int32: 5, uint32: 6, double: 9, matrix: 14, compressed: 15 } as const;
export const CLASS = { sparse: 5, double: 6, uint64: 15, opaque: 17 } as const;
export const COMPLEX = 0x800;
const LOGICAL = 0x200;

/** By tag. */
const TYPES = ["", "i1", "u1", "i2", "u2", "i4", "u4", "f4", "", "f8", "", "", "i8", "u8"];
/** By class. */
const OTHERS: Readonly<Record<number, string>> = { 1: "a cell array", 2: "a struct", 4: "text" };

/** Reads the elements inside one variable, in turn. */
class Elements {
  private at = 8;
  private readonly bytes: Bytes;
  private readonly little: boolean;

  constructor(variable: Buffer, little: boolean) {
    this.bytes = memoryBytes(variable);
    this.little = little;
  }

  next(): { tag: number; body: Buffer } {
    const [first, second] = decode(this.bytes.read(this.at, 8), ELEMENTS.u4, this.little);
    // A body of up to four bytes shares the eight of its tag.
    const isSmall = first > 0xffff;
    const body = isSmall ? this.bytes.read(this.at + 4, first >>> 16) : this.bytes.read(this.at + 8, second);
    this.at += isSmall ? 8 : 8 + 8 * Math.ceil(second / 8);
    return { tag: first & 0xffff, body };
  }

  /** MATLAB tags the values of a sparse logical array as doubles, but stores `flags` of them as bytes. */
  numbers(flags?: number): Float64Array {
    const { tag, body } = this.next();
    const type = ELEMENTS[body.length === flags ? "u1" : TYPES[tag]];
    if (!type) throw damaged(`a variable has an element of the unknown type ${tag}`);
    if (body.length / type.size > MAX_NUMBERS) checkNumbers(body.length / type.size, 1, false);
    return decode(body, type, this.little);
  }
}

interface Heading {
  readonly flags: number;
  readonly dimensions: readonly number[];
  readonly name: string;
}

function readHeading(elements: Elements): Heading {
  const [flags] = elements.numbers();
  const dimensions = (flags & 0xff) === CLASS.opaque ? [] : [...elements.numbers()];
  if (!dimensions.every((length) => Number.isInteger(length) && length >= 0))
    throw damaged(`a variable has the shape ${dimensions.slice(0, 8).join("×")}`);
  return { flags, dimensions, name: elements.next().body.toString("utf8") };
}

function readArray(elements: Elements): Matrix {
  const { flags, dimensions } = readHeading(elements);
  const [rows, columns] = shapeOf(dimensions);
  const planes = (count?: number): Float64Array[] =>
    Array.from({ length: flags & COMPLEX ? 2 : 1 }, () => elements.numbers(count));
  if ((flags & 0xff) !== CLASS.sparse) return denseMatrix(rows, columns, planes());

  const [rowOf, starts] = [elements.numbers(), elements.numbers()];
  if (
    starts.length !== columns + 1 ||
    starts.some((start, n) => (n > 0 ? start < starts[n - 1] : start !== 0))
  )
    throw damaged("the columns of a sparse variable are out of order");
  function* places(): Iterable<[number, number]> {
    for (let n = 0; n < columns; n++) for (let i = starts[n]; i < starts[n + 1]; i++) yield [rowOf[i], n];
  }
  return sparseMatrix(rows, columns, planes(flags & LOGICAL ? starts[columns] : undefined), places());
}

export interface StoredVariable extends Variable {
  /** Its place in the file. */
  readonly start: number;
  readonly end: number;
}

function variableAt(bytes: Bytes, start: number, little: boolean): StoredVariable {
  const tagOf = (source: Bytes, at: number): Float64Array => decode(source.read(at, 8), ELEMENTS.u4, little);
  const [outerTag, length] = tagOf(bytes, start);
  const isPacked = outerTag === TAG.compressed;
  if (!isPacked && outerTag !== TAG.matrix) throw damaged(`no variable starts at byte ${start}`);
  checkExtent(bytes.size, start + 8, length);
  const packed = { bytes, at: start + 8, length, raw: false };
  const head = isPacked ? inflateOpening(packed) : bytes.read(start, Math.min(8 + length, 4096));
  const [tag, size] = tagOf(memoryBytes(head), 0);
  if (tag !== TAG.matrix) throw damaged(`the compressed data at byte ${start} is not a variable`);
  const { flags, dimensions, name } = readHeading(new Elements(head, little));
  const kind = flags & 0xff;
  return {
    name,
    other: kind >= CLASS.sparse && kind <= CLASS.uint64 ? undefined : (OTHERS[kind] ?? "an object"),
    start,
    end: start + 8 + length,
    open() {
      checkNumbers(...shapeOf(dimensions), (flags & COMPLEX) !== 0);
      checkBytes(size);
      const whole = isPacked ? inflate(packed, 8 + size) : bytes.read(start, 8 + size);
      return tableOf(readArray(new Elements(whole, little)));
    },
  };
}

/** One with no name holds MATLAB's own data for objects and function handles. */
export function level5Variables(bytes: Bytes, little: boolean): StoredVariable[] {
  const variables = [];
  for (let at = HEADER_SIZE; at < bytes.size; at = variables.at(-1)!.end)
    variables.push(variableAt(bytes, at, little));
  return variables;
}
