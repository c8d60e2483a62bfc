/** A thin layer over binaryen: one function under construction, and values that know their width. */
import binaryen from "binaryen";
import type { Cell, Func, Label } from "../../compiler/ir.js";
import { fits, INT32, type Range } from "../../compiler/range.js";
import { isStorage } from "../../compiler/walk.js";
import { heldBy, type Word } from "../../compiler/words.js";
import type { Layout } from "./layout.js";

export type Code = binaryen.ExpressionRef;

/** A signed integer of 32 bits, or of 64 if `wide`. */
export interface Value {
  readonly code: Code;
  readonly wide: boolean;
}

export const needsWide = (...ranges: Range[]): boolean => !ranges.every((range) => fits(range, INT32));
export const typeOf = (wide: boolean): binaryen.Type => (wide ? binaryen.i64 : binaryen.i32);

/** An array is held as its address. */
export const isWide = (cell: Cell): boolean => !isStorage(cell) && needsWide(heldBy(cell));

/** A function's parameters: each array of varying length is followed by that length. */
export function parameterCells(func: Func, leftOut: { has(cell: Cell): boolean }): Cell[] {
  return func.params.flatMap((p) =>
    isStorage(p) && typeof p.length !== "number" && !leftOut.has(p.length) ? [p, p.length] : [p],
  );
}

export class Builder {
  readonly module: binaryen.Module;
  readonly layout: Layout;
  readonly func: Func;
  readonly names: ReadonlyMap<Func, string>;
  readonly params: readonly Cell[];
  readonly localTypes: binaryen.Type[] = [];
  private readonly slots = new Map<Cell, number>();
  private readonly labels = new Map<Label, number>();

  constructor(
    module: binaryen.Module,
    layout: Layout,
    names: ReadonlyMap<Func, string>,
    func: Func,
    params: readonly Cell[],
  ) {
    this.module = module;
    this.layout = layout;
    this.names = names;
    this.func = func;
    this.params = params;
    params.forEach((cell, i) => this.slots.set(cell, i));
  }

  /** The instructions of one width. */
  ops(wide: boolean): binaryen.Module["i32"] | binaryen.Module["i64"] {
    return wide ? this.module.i64 : this.module.i32;
  }

  constant(value: number, wide: boolean): Code {
    return wide ? this.module.i64.const(BigInt(value)) : this.module.i32.const(value | 0);
  }

  /** Narrowing keeps the low 32 bits. */
  resize({ code, wide }: Value, toWide: boolean): Code {
    if (wide === toWide) return code;
    return toWide ? this.module.i64.extend_s(code) : this.module.i32.wrap(code);
  }

  newLocal(type: binaryen.Type): number {
    return this.params.length + this.localTypes.push(type) - 1;
  }

  slot(cell: Cell): number {
    if (!this.slots.has(cell)) this.slots.set(cell, this.newLocal(typeOf(isWide(cell))));
    return this.slots.get(cell)!;
  }

  get(cell: Cell): Value {
    return { code: this.module.local.get(this.slot(cell), typeOf(isWide(cell))), wide: isWide(cell) };
  }

  label(label: Label, part: string): string {
    if (!this.labels.has(label)) this.labels.set(label, this.labels.size);
    return `${part}${this.labels.get(label)}`;
  }

  /** Evaluates each operand once, and lets `use` read them as often as it likes. */
  sharing(operands: readonly Code[], wide: boolean, use: (...get: (() => Code)[]) => Code): Code {
    return this.sharingAs(typeOf(wide), operands, use);
  }

  sharingAs(type: binaryen.Type, operands: readonly Code[], use: (...get: (() => Code)[]) => Code): Code {
    const { module } = this;
    const slots = operands.map(() => this.newLocal(type));
    const result = use(...slots.map((slot) => () => module.local.get(slot, type)));
    return module.block(
      null,
      [...operands.map((code, i) => module.local.set(slots[i], code)), result],
      binaryen.auto,
    );
  }

  load({ bytes, signed }: Word, offset: number, address: Code): Value {
    const { i32, i64 } = this.module;
    if (bytes === 8 || (bytes === 4 && !signed))
      return { code: i64[bytes === 8 ? "load" : "load32_u"](offset, bytes, address), wide: true };
    const name = bytes === 4 ? "load" : (`load${bytes === 1 ? 8 : 16}_${signed ? "s" : "u"}` as const);
    return { code: i32[name](offset, bytes, address), wide: false };
  }

  store({ bytes }: Word, offset: number, address: Code, value: Value): Code {
    const { i32, i64 } = this.module;
    if (bytes === 8) return i64.store(offset, bytes, address, this.resize(value, true));
    return i32[bytes === 4 ? "store" : bytes === 2 ? "store16" : "store8"](
      offset,
      bytes,
      address,
      this.resize(value, false),
    );
  }
}
