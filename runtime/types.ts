/** Integer types. To TypeScript they are all `number`; the compiler proves that values fit them. */

/** A two's-complement integer of `W` bits, 1 ≤ W ≤ 53. */
export type Int<W extends number> = W extends number ? number : never;
/** An unsigned integer of `W` bits, 1 ≤ W ≤ 53. */
export type UInt<W extends number> = W extends number ? number : never;

export type I8 = number;
export type I16 = number;
export type I32 = number;
export type U8 = number;
export type U16 = number;
export type U32 = number;
