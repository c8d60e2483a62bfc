/** JavaScript's 32-bit operators and the wraps. Anything that may wrap is computed in uint32_t. */
import type { Expr, ExprOf } from "../../compiler/ir.js";
import { fits, INT32, range } from "../../compiler/range.js";
import {
  arithmetic,
  cast,
  I32,
  I64,
  infix,
  literal,
  prefixed,
  typeOfWord,
  U32,
  U64,
  workType,
  type Term,
} from "./terms.js";
import type { FunctionWriter } from "./writer.js";

const OPERATORS: Readonly<Record<string, string | undefined>> = {
  and: "&",
  or: "|",
  xor: "^",
  add: "+",
  sub: "-",
  mul: "*",
  imul: "*",
};

/** A shift count, taken modulo 32. */
function count(writer: FunctionWriter, n: Expr): Term {
  if (n.kind === "const" && !fits(n.range!, range(0, 31))) return literal(n.value & 31);
  return fits(n.range!, range(0, 31))
    ? writer.term(n)
    : infix(modular(writer, n), "&", literal(31, "31u"), U32);
}

function word(value: number): Term {
  const bits = value >>> 0;
  return bits > 9 ? { text: `UINT32_C(0x${bits.toString(16).toUpperCase()})`, type: U32 } : literal(bits);
}

/** The low 32 bits of an expression. Sums and products that would need 64 bits never compute the rest. */
export function modular(writer: FunctionWriter, expr: Expr): Term {
  if (expr.kind === "const" && !expr.name) return cast(word(expr.value), U32);
  if (expr.kind !== "op" || writer.overrides.has(expr)) return cast(writer.term(expr), U32);
  const { op, args } = expr;
  const [a, b] = args;
  const low = (operand: Expr): Term =>
    operand.kind === "const" && !operand.name ? word(operand.value) : modular(writer, operand);
  const isNarrow = workType(expr.range!, ...args.map((arg) => arg.range!)) === I32;
  if (op === "toUint32" || (op === "wrap" && b.range!.lo >= 32)) return modular(writer, a);
  if (op === "shl32") return infix(modular(writer, a), "<<", count(writer, b), U32);
  if (op === "imul" || (OPERATORS[op] && !isNarrow)) return arithmetic(low(a), OPERATORS[op]!, low(b), U32);
  if (op === "invert" && !isNarrow) return prefixed("~", modular(writer, a), U32);
  if (op === "neg" && !isNarrow) return infix(literal(0, "0u"), "-", modular(writer, a), U32);
  return cast(writer.term(expr), U32);
}

export function bitwiseTerm(writer: FunctionWriter, expr: ExprOf<"op">): Term {
  const { op, args } = expr;
  const [a, b] = args;
  if (op === "toUint32") return modular(writer, a);
  if (op === "shr32") return infix(cast(writer.term(a), I32), ">>", count(writer, b), I32);
  if (op === "ushr32") return infix(modular(writer, a), ">>", count(writer, b), U32);
  if (
    op === "shl32" &&
    a.range!.lo >= 0 &&
    b.range!.lo >= 0 &&
    b.range!.hi < 31 &&
    a.range!.hi * 2 ** b.range!.hi <= INT32.hi
  ) {
    return infix(cast(writer.term(a), I32), "<<", writer.term(b), I32);
  }
  if (op === "shl32" || op === "imul" || !args.every((arg) => fits(arg.range!, INT32))) {
    return expr.range!.lo >= 0 ? modular(writer, expr) : cast(modular(writer, expr), I32);
  }
  // GCC takes ~ on a truth value for a mistake.
  if (op === "invert" && a.kind === "op" && fits(a.range!, { lo: 0, hi: 1 }))
    return infix(literal(-1), "-", cast(writer.term(a), I32), I32);
  if (op === "invert") return prefixed("~", cast(writer.term(a), I32), I32);
  const mask = (operand: Expr): Term =>
    operand.kind === "const" && !operand.name && operand.value > 9 && operand.value < 2 ** 15
      ? literal(operand.value, `0x${operand.value.toString(16).toUpperCase()}`)
      : writer.term(operand);
  return arithmetic(mask(a), OPERATORS[op]!, mask(b), I32);
}

export function wrapTerm(writer: FunctionWriter, value: Expr, bits: number): Term {
  if (bits === 8 || bits === 16 || bits === 32) {
    const low = fits(value.range!, INT32) ? writer.term(value) : modular(writer, value);
    return cast(low, typeOfWord({ bytes: (bits / 8) as 1 | 2 | 4, signed: true }));
  }
  const [low, unsignedType, type] =
    bits < 32 ? [modular(writer, value), U32, I32] : [cast(writer.term(value), U64), U64, I64];
  const spare = literal((bits < 32 ? 32 : 64) - bits);
  return infix(cast(infix(low, "<<", spare, unsignedType), type), ">>", spare, type);
}
