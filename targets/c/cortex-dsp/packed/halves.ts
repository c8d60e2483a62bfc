/** The rules for two 16-bit additions in one instruction: SADD16, QSUB16, SHASX and their relatives. */
import type { Expr } from "../../../../compiler/ir.js";
import { integer } from "../../../../compiler/loops/ranged.js";
import { fits, INT16 } from "../../../../compiler/range.js";

export type Halves = readonly [low: Expr, high: Expr];

export const isShort = ({ range }: Expr): boolean => fits(range!, INT16);

/** A value with the same low `bits` bits. */
export function withoutWraps(value: Expr, bits: number): Expr {
  const isIdle = value.kind === "op" && value.op === "wrap" && value.args[1].range!.lo >= bits;
  return isIdle ? withoutWraps(value.args[0], bits) : value;
}

/** The operand of a right shift by a constant, and that constant. */
export function asShift(value: Expr): [Expr, number] | undefined {
  if (value.kind !== "op" || value.op !== "shr") return undefined;
  const [operand, count] = value.args;
  return count.kind === "const" ? [operand, count.value] : undefined;
}

/** x ± y, which then wraps (s), saturates (q) or is halved (sh). */
interface Half {
  readonly prefix: "s" | "q" | "sh";
  readonly adds: boolean;
  readonly x: Expr;
  readonly y: Expr;
}

function sums(value: Expr, prefix: Half["prefix"]): Half[] {
  if (value.kind !== "op") return [];
  const [x, y] = value.op === "neg" ? [integer(0, value.span), value.args[0]] : value.args;
  if (value.op !== "add" && value.op !== "sub" && value.op !== "neg") return [];
  // Only a wrapping sum can do without its operands' upper bits.
  if (prefix !== "s" && !(isShort(x) && isShort(y))) return [];
  const half = { prefix, adds: value.op === "add", x, y };
  return half.adds ? [half, { ...half, x: y, y: x }] : [half];
}

function readingsOf(value: Expr): Half[] {
  const [operand, count] = asShift(value) ?? [];
  if (operand && count === 1) {
    const alone: Half = { prefix: "sh", adds: true, x: operand, y: integer(0, value.span) };
    return [...sums(operand, "sh"), ...(isShort(operand) ? [alone] : [])];
  }
  if (value.kind === "op" && value.op === "sat")
    return value.args[1].range!.lo === 16 ? sums(value.args[0], "q") : [];
  return [...sums(value, "s"), ...(isShort(value) ? sums(value, "q") : [])];
}

/** Each instruction that gives the low 16 bits of both values, with its two operands. */
export function parallelForms([low, high]: Halves): { name: string; operands: Halves[] }[] {
  return readingsOf(low).flatMap((a) =>
    readingsOf(high).flatMap((b) => {
      if (a.prefix !== b.prefix) return [];
      const x: Halves = [a.x, b.x];
      return a.adds === b.adds
        ? { name: `${a.prefix}${a.adds ? "add16" : "sub16"}`, operands: [x, [a.y, b.y] as const] }
        : { name: `${a.prefix}${b.adds ? "asx" : "sax"}`, operands: [x, [b.y, a.y] as const] };
    }),
  );
}
