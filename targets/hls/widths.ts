/**
 * Exact-width types. They only hold values that are proved to fit, and all arithmetic is done in stdint.h
 * types, so `ap_int`, `_BitInt` and plain words give the same bits although their operators differ.
 */
import type { Cell } from "../../compiler/ir.js";
import { widthOf } from "../../compiler/range.js";
import { heldBy, wordFor } from "../../compiler/words.js";
import type { CModule } from "../c/module.js";
import type { CStmt } from "../c/syntax.js";
import { typeOfWord, type CType } from "../c/terms.js";
import type { HlsTool } from "./tool.js";

/** `_BitInt` has no signed type of one bit. */
export function bitsOf(cell: Cell): number {
  const { signed, bits } = widthOf(heldBy(cell));
  return signed ? Math.max(2, bits) : bits;
}

export class ExactTypes {
  private readonly typedefs: { order: number; text: string }[] = [];

  /** Arguments keep their declared words, which are the ports'. */
  holder(cell: Cell, module: CModule): CType | undefined {
    if (cell.type.boolean || cell.kind === "argument" || cell.kind === "length") return undefined;
    const held = heldBy(cell);
    const [bits, isSigned] = [bitsOf(cell), held.lo < 0];
    const word = wordFor(held);
    if (bits === 8 * word.bytes) return typeOfWord(word);
    const { api } = module;
    const short = `${isSigned ? "i" : "u"}${bits}`;
    const define = (name: string): void => {
      const text = `typedef ${api.macro}_${isSigned ? "" : "U"}INT(${bits}, ${typeOfWord(word).name}) ${name};`;
      this.typedefs.push({ order: Number(isSigned) * 64 + bits, text });
    };
    return { name: module.once(`type ${short}`, () => api.global(short), define) };
  }

  definitions(macro: string, { ownIntegers }: HlsTool): CStmt[] {
    return [
      {
        comment: "These types only hold values that are proved to fit. All arithmetic is in stdint.h types.",
      },
      ...(ownIntegers?.(macro) ?? []),
      `#${ownIntegers ? "elif" : "if"} defined(__BITINT_MAXWIDTH__)`,
      `#define ${macro}_HOLDERS "_BitInt"`,
      `#define ${macro}_INT(bits, word) _BitInt(bits)`,
      `#define ${macro}_UINT(bits, word) unsigned _BitInt(bits)`,
      "#else",
      `#define ${macro}_HOLDERS "stdint.h"`,
      `#define ${macro}_INT(bits, word) word`,
      `#define ${macro}_UINT(bits, word) word`,
      "#endif",
      ...this.typedefs.toSorted((a, b) => a.order - b.order).map(({ text }) => text),
    ];
  }
}
