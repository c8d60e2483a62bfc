/** The exact shifts: `shl`, `shr`, `roundShift` and `mulShift`. */
import { product } from "../../compiler/analysis/transfer.js";
import type { Expr, ExprOf } from "../../compiler/ir.js";
import { exactly, magnitude, plus, type Range } from "../../compiler/range.js";
import { roundShiftOf } from "./helpers.js";
import { arithmetic, cast, I64, infix, literal, U32, U64, workType, type CType, type Term } from "./terms.js";
import type { FunctionWriter } from "./writer.js";

/** C leaves a shift by the type's width or more undefined. */
const typeForShift = (n: Expr, ...ranges: Range[]): CType => (n.range!.hi > 30 ? I64 : workType(...ranges));

function roundShift(writer: FunctionWriter, value: Term, held: Range, n: Expr): Term {
  const count = writer.term(n);
  const type = typeForShift(n, held);
  const half = 2 ** (Math.min(n.range!.hi, 62) - 1);
  const hasRoom =
    type === I64 ? magnitude(held) <= 2 ** 62 : typeForShift(n, held, plus(held, exactly(half))) === type;
  if (n.kind === "const" && n.value === 0) return value;
  if (!hasRoom || (n.kind === "const" ? n.value > 53 : n.kind !== "read"))
    return writer.callHelper(roundShiftOf(type), [value, count]);
  const bias =
    n.kind === "const"
      ? literal(half)
      : infix(infix(cast(literal(1), type), "<<", count, type), ">>", literal(1), type);
  return infix(arithmetic(value, "+", bias, type), ">>", count, type);
}

export function shiftTerm(writer: FunctionWriter, { op, args, range }: ExprOf<"op">): Term {
  const [a, b, c] = args;
  const value = writer.term(a);
  if (op === "roundShift") return roundShift(writer, value, a.range!, b);
  if (op === "mulShift") {
    const held = product(a.range!, b.range!);
    return roundShift(
      writer,
      arithmetic(value, "*", writer.term(b), workType(held, a.range!, b.range!)),
      held,
      c,
    );
  }
  const type = typeForShift(b, a.range!, range!);
  if (op === "shr" || a.range!.lo >= 0)
    return infix(cast(value, type), op === "shr" ? ">>" : "<<", writer.term(b), type);
  // C leaves a left shift of a negative value undefined.
  const bits = type === I64 ? U64 : U32;
  return cast(infix(cast(value, bits), "<<", writer.term(b), bits), type);
}
