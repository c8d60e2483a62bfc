/**
 * Pointers that walk a tuned loop's arrays, so that each access is a register and a small constant. Given
 * indices, GCC and clang often spend more instructions on addresses than on the work.
 */
import { isDisturbed } from "../../compiler/footprint.js";
import type { Cell, Expr, Stmt, Storage } from "../../compiler/ir.js";
import { affineOf, elementKey } from "../../compiler/loops/affine.js";
import type { CountedLoop } from "../../compiler/loops/counted.js";
import { baseAndOffset, collected, strideOf } from "../../compiler/loops/memory.js";
import type { Access } from "../../compiler/loops/pass.js";
import { integer } from "../../compiler/loops/ranged.js";
import { across, advanced, mapStatement, type Addend } from "../../compiler/loops/unroll.js";
import { subexpressions } from "../../compiler/walk.js";
import { indexText } from "./expressions.js";
import type { CStmt } from "./syntax.js";
import type { FunctionWriter } from "./writer.js";

interface Cursor {
  /** Stands for the pointer, where an array is wanted. */
  readonly array: Storage;
  /** The constant in the index of the element that it points to. */
  readonly origin: number;
  readonly stride: number;
}

export interface Walk {
  readonly counted: CountedLoop;
  readonly writes: ReadonlySet<Cell>;
  /** What the first pass is sure to touch. */
  readonly accesses: readonly Access[];
  /** The loop touches every element from each of those upward. */
  readonly isDense?: boolean;
}

const familyOf = ({ array, index }: Access): string => elementKey(array, index, -affineOf(index).constant);

/** An empty statement, after which the compiler knows nothing of where a variable's value came from. */
export const hidden = (name: string): CStmt => `__asm__("" : "+r"(${name}));`;

/** The same, and it keeps its place among its like, which stops the compiler from starting on later work early. */
export const pinned = (name: string): CStmt => `__asm__ __volatile__("" : "+r"(${name}));`;

export class Cursors {
  /** For before the loop, once it is known to make a pass. */
  readonly start: CStmt[] = [];
  private readonly cursors = new Map<string, Cursor>();
  private readonly writer: FunctionWriter;
  private readonly counted: CountedLoop;

  constructor(writer: FunctionWriter, { counted, writes, accesses, isDense }: Walk) {
    this.writer = writer;
    this.counted = counted;
    const bases = accesses.map((access) => this.parts(access).base);
    for (const [family, base] of new Map(bases.map((each) => [familyOf(each), each]))) {
      const constants = bases.filter((b) => familyOf(b) === family).map((b) => affineOf(b.index).constant);
      const origin = Math.min(...constants);
      const stride = strideOf(base.index, counted)!;
      const isGather = accesses.some((access, i) => bases[i] === base && access.index !== base.index);
      // A pointer may go no further than just past what the loop touches.
      const staysInside = stride > 0 && (isDense || stride <= Math.max(...constants) - origin + 1);
      if (!(staysInside || isGather) || isDisturbed(base.index, writes)) continue;
      const array = { ...base.array };
      const name = writer.fresh(`${array.name.replace(/.*[._]/, "")}At`);
      const first = indexText(writer, collected(base.index, origin - affineOf(base.index).constant));
      const type = `${writes.has(base.array) ? "" : "const "}${writer.module.typeOf(array).name}`;
      // Otherwise the compiler would go back to indices.
      this.start.push(`${type} *${name} = &${writer.place(base.array)}[${first}];`, hidden(name));
      writer.variables.set(array, name);
      this.cursors.set(family, { array, origin, stride });
    }
  }

  /** The pointers that move, by name. */
  moving(): { name: string; stride: number }[] {
    const moving = [...this.cursors.values()].filter(({ stride }) => stride !== 0);
    return moving.map(({ array, stride }) => ({ name: this.writer.place(array), stride }));
  }

  /** Moves the pointers on by some passes. */
  advance(passes: number): CStmt[] {
    return this.moving().map(({ name, stride }) => `${name} += ${passes * stride};`);
  }

  element(access: Access): string {
    const { array, index } = this.through(access);
    return `${this.writer.place(array)}[${indexText(this.writer, index)}]`;
  }

  /** A copy of `expr` for some passes later, which prints its loads through the pointers. */
  at(expr: Expr, passes: number): Expr {
    const copy = advanced(expr, this.counted, passes);
    for (const part of subexpressions(copy).toReversed())
      if (part.kind === "load")
        this.writer.overrides.set(part, {
          text: this.element(part),
          type: this.writer.module.typeOf(part.array),
        });
    return copy;
  }

  /** The addends of passes `from` to `to` − 1. */
  addends(addends: readonly Addend[], from: number, to: number): Addend[] {
    return across(addends, from, to, (expr, pass) => this.at(expr, pass));
  }

  statement(stmt: Stmt, passes: number): Stmt {
    const copy = mapStatement(stmt, (expr) => this.at(expr, passes));
    return copy.kind === "store" ? { ...copy, ...this.through(copy) } : copy;
  }

  /** An element that does not move evenly is a fixed base and an offset. */
  private parts(access: Access): { base: Access; offset?: Expr } {
    if (strideOf(access.index, this.counted) !== undefined) return { base: access };
    const [index, offset] = baseAndOffset(access.index, this.counted.counter);
    return { base: { array: access.array, index }, offset };
  }

  /** The access by way of its pointer, if it has one. */
  through(access: Access): Access {
    const { base, offset } = this.parts(access);
    const cursor = this.cursors.get(familyOf(base));
    if (!cursor) return { array: access.array, index: access.index };
    const plus = affineOf(base.index).constant - cursor.origin;
    return { array: cursor.array, index: offset ? collected(offset, plus) : integer(plus, base.index.span) };
  }
}
