/** Where a kernel's tables and state lie in WebAssembly memory. */
import type { Cell, Program } from "../../compiler/ir.js";
import { isStorage } from "../../compiler/walk.js";
import { storedWord } from "../../compiler/words.js";
import { encodeWords } from "../words.js";

export interface Layout {
  readonly addresses: ReadonlyMap<Cell, number>;
  /** The contents that are not all zero. */
  readonly segments: readonly { address: number; bytes: Uint8Array }[];
  /** The first free address. */
  readonly end: number;
}

export const aligned = (address: number): number => Math.ceil(address / 16) * 16;

export function layOut(program: Program): Layout {
  const addresses = new Map<Cell, number>();
  const segments: { address: number; bytes: Uint8Array }[] = [];
  let end = 0;
  // No function is ever running twice, so an array on its stack can have one address.
  const scratch = program.functions.flatMap((func) => func.scratch ?? []);
  for (const cell of [...program.state, ...program.tables, ...scratch]) {
    const bytes = encodeWords(
      isStorage(cell) ? (cell.data ?? new Uint8Array(cell.length as number)) : [cell.initial!],
      storedWord(cell),
    );
    addresses.set(cell, end);
    if (bytes.some((byte) => byte !== 0)) segments.push({ address: end, bytes });
    end = aligned(end + bytes.length);
  }
  return { addresses, segments, end };
}
