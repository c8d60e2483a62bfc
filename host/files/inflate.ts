/** Unpacks compressed data, never to more than the size that the file declares. */
import { constants, inflateRawSync, inflateSync } from "node:zlib";
import { messageOf } from "../../compiler/errors.js";
import { damaged, type Bytes } from "./bytes.js";
import { checkBytes } from "./limits.js";

export interface Packed {
  readonly bytes: Bytes;
  readonly at: number;
  readonly length: number;
  /** Deflate without zlib's wrapper, as in a zip file. */
  readonly raw: boolean;
}

/** Enough for any header. It unpacks to 4 MiB at most. */
const OPENING = 4096;

function unpack({ bytes, at, raw }: Packed, length: number, options: object): Buffer {
  const packed = bytes.read(at, length);
  try {
    return (raw ? inflateRawSync : inflateSync)(packed, options);
  } catch (error) {
    const cause = error instanceof RangeError ? "it is longer than declared" : messageOf(error);
    throw damaged(`the compressed data at byte ${at} does not unpack (${cause})`);
  }
}

/** The start of the data, for its header. */
export function inflateOpening(packed: Packed): Buffer {
  return unpack(packed, Math.min(packed.length, OPENING), { finishFlush: constants.Z_SYNC_FLUSH });
}

export function inflate(packed: Packed, size: number): Buffer {
  checkBytes(Math.max(size, packed.length));
  return unpack(packed, packed.length, { maxOutputLength: Math.max(size, 1) });
}
