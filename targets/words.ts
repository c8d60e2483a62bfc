/** Integers as little-endian bytes, which is how every target stores them. */
import type { Word } from "../compiler/words.js";

export type IntegerArray = Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array;

const ARRAYS = {
  1: [Uint8Array, Int8Array],
  2: [Uint16Array, Int16Array],
  4: [Uint32Array, Int32Array],
} as const;

/** The typed array for a word of at most 4 bytes. */
export function arrayTypeOf({ bytes, signed }: Word): {
  new (source: number | ArrayLike<number> | ArrayBuffer): IntegerArray;
  name: string;
} {
  return ARRAYS[bytes as 1 | 2 | 4][Number(signed)] as ReturnType<typeof arrayTypeOf>;
}

export function encodeWords(values: ArrayLike<number>, word: Word): Uint8Array {
  const words =
    word.bytes === 8 ? BigInt64Array.from(Array.from(values), BigInt) : new (arrayTypeOf(word))(values);
  return new Uint8Array(words.buffer);
}

export function decodeWords(bytes: Uint8Array, word: Word): IntegerArray | number[] {
  const { buffer } = new Uint8Array(bytes);
  return word.bytes === 8 ? Array.from(new BigInt64Array(buffer), Number) : new (arrayTypeOf(word))(buffer);
}

/** A view, not a copy. */
export const bytesOf = (array: IntegerArray): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
