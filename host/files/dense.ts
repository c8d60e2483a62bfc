/** Elements of one type, stored one after another: the body of a .npy file, and all of a raw IQ file. */
import { UsageError } from "../../compiler/errors.js";
import { checkExtent, type Bytes } from "./bytes.js";
import { decode, type ElementType } from "./elements.js";
import { BLOCK, type Table } from "./table.js";

export interface Layout {
  readonly rows: number;
  readonly columns: number;
  readonly complex: boolean;
  /** Of a real number, or of one part of a complex one. */
  readonly type: ElementType;
  readonly little: boolean;
  readonly byColumn: boolean;
  /** The offset of the first element. */
  readonly start: number;
}

export function denseTable(bytes: Bytes, layout: Layout): Table {
  const { rows, columns, complex, type, little, start } = layout;
  const byColumn = layout.byColumn || rows === 1 || columns === 1;
  const parts = complex ? 2 : 1;
  const size = parts * type.size;
  checkExtent(bytes.size, start, rows * columns * size);

  /** Stored elements `from` to `to`, a block at a time, each with the index of its first. */
  function* stored(from: number, to: number): Iterable<[Float64Array, number]> {
    for (let at = from; at < to; at += BLOCK)
      yield [decode(bytes.read(start + at * size, Math.min(BLOCK, to - at) * size), type, little), at];
  }

  return {
    rows,
    columns,
    complex,
    *blocks(n) {
      if (byColumn) for (const [block] of stored(n * rows, (n + 1) * rows)) yield block;
      else
        for (const [block, at] of stored(0, rows * columns))
          yield block.filter((_, i) => (at + Math.floor(i / parts)) % columns === n);
    },
    fill({ data }) {
      for (const [block, at] of stored(0, rows * columns)) {
        for (let i = 0, element = at; i < block.length; element++) {
          const target = byColumn ? element : (element % columns) * rows + Math.floor(element / columns);
          for (let part = 0; part < parts; part++) data[target * parts + part] = block[i++];
        }
      }
    },
  };
}

/** Little-endian I and Q in turn, with no header. */
export function openIq(bytes: Bytes, type: ElementType): Table {
  const size = 2 * type.size;
  if (bytes.size % size !== 0)
    throw new UsageError(
      `it is cut short, or of another type: it ends at byte ${bytes.size}, inside an I and Q pair of ${size} bytes. Check its extension.`,
    );
  const rows = bytes.size / size;
  return denseTable(bytes, { rows, columns: 1, complex: true, type, little: true, byColumn: true, start: 0 });
}
