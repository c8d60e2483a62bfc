/** One array as several: element i is in bank i mod n, at row ⌊i / n⌋. */
import type { Expr, Func, Scalar, Stmt, Storage } from "../../compiler/ir.js";
import type { Op } from "../../compiler/ops.js";
import { BOOLEAN, range, type Range } from "../../compiler/range.js";
import { heldBy } from "../../compiler/words.js";
import { element, freshId, invoke, local, number, offset, procedure, valueOf, wordsOf } from "./build.js";
import type { Congruence } from "./congruence.js";

/** One bank's share of the values. All banks are equally long, so the last row may be padded with zeros. */
export function share(values: ArrayLike<number>, bank: number, count: number): number[] {
  return Array.from(
    { length: Math.ceil(values.length / count) },
    (_, row) => values[row * count + bank] ?? 0,
  );
}

const op = (name: Op, args: Expr[], holds: Range): Expr => ({
  kind: "op",
  op: name,
  args,
  range: holds,
  span: args[0].span,
});

export class Banks {
  readonly arrays: readonly Storage[];
  /** Those of `reader` and `writer` that are in use. */
  readonly functions = new Set<Func>();
  private readonly whole: Storage;
  private readonly reader: Func;
  private readonly writer: Func;

  constructor(whole: Storage, count: number) {
    this.whole = whole;
    this.arrays = Array.from({ length: count }, (_, bank) => {
      const data = share(whole.data!, bank, count);
      const doc =
        bank === 0
          ? [whole.doc, `Element i is in bank i % ${count}, at i / ${count}.`].filter(Boolean).join("\n")
          : undefined;
      return { ...whole, id: freshId(), name: `${whole.name}_bank${bank}`, length: data.length, data, doc };
    });

    // Both touch every bank and do not branch. A branch would let the C compiler merge the accesses into one
    // through a pointer, and the tool would then put all the banks on a shared bus.
    const { span, name } = whole;
    const holds = heldBy(whole);
    const [index, value] = [local("index", range(0, wordsOf(whole) - 1), span), local("value", holds, span)];
    const row = this.rowOf(valueOf(index));
    const words = this.arrays.map((_, bank) => local(`word${bank}`, holds, span));
    const loads = words.map((scalar, bank): Stmt => ({
      kind: "let",
      scalar,
      value: element(this.arrays[bank], row),
      span,
    }));
    const low = op("and", [valueOf(index), number(count - 1, span)], range(0, count - 1));
    const choose = (bank: number, chosen: Scalar, otherwise: Expr): Expr =>
      op("select", [op("eq", [low, number(bank, span)], BOOLEAN), valueOf(chosen), otherwise], holds);
    // One two-way choice a statement: a chain of them would be compiled into a switch.
    const choices: Stmt[] = [];
    const pick = (among: readonly Scalar[]): Expr => {
      if (among.length === 1) return valueOf(among[0]);
      const half = among.length / 2;
      const bit = op("and", [valueOf(index), number(half, span)], range(0, half));
      const isUpper = op("ne", [bit, number(0, span)], BOOLEAN);
      const chosen = op("select", [isUpper, pick(among.slice(half)), pick(among.slice(0, half))], holds);
      const scalar = local("chosen", holds, span);
      choices.push({ kind: "let", scalar, value: chosen, span });
      return valueOf(scalar);
    };
    const selected = pick(words);
    const stores = this.arrays.map((array, bank): Stmt => ({
      kind: "store",
      array,
      index: row,
      value: choose(bank, value, valueOf(words[bank])),
      span,
    }));
    this.reader = {
      ...procedure(
        `${name}_read`,
        [index],
        [...loads, ...choices, { kind: "return", value: selected, span }],
        span,
      ),
      result: value,
      pure: true,
    };
    this.writer = procedure(`${name}_write`, [index, value], [...loads, ...stores], span);
  }

  private rowOf(index: Expr): Expr {
    const shift = number(Math.log2(this.arrays.length), index.span);
    return op("shr", [index, shift], range(0, wordsOf(this.arrays[0]) - 1));
  }

  /** The bank and the row, if the index's low bits are known. */
  private locate(
    index: Expr,
    { modulus, remainder }: Congruence,
  ): { array: Storage; index: Expr } | undefined {
    const bank = remainder % this.arrays.length;
    return modulus < this.arrays.length
      ? undefined
      : { array: this.arrays[bank], index: this.rowOf(offset(index, -bank)) };
  }

  load(index: Expr, low: Congruence): Expr {
    const place = this.locate(index, low);
    if (place) return element(place.array, place.index);
    this.functions.add(this.reader);
    return { kind: "call", callee: this.reader, args: [index], range: heldBy(this.whole), span: index.span };
  }

  store(index: Expr, low: Congruence, value: Expr): Stmt {
    const place = this.locate(index, low);
    if (place) return { kind: "store", ...place, value, span: index.span };
    this.functions.add(this.writer);
    return invoke(this.writer, [index, value]);
  }
}
