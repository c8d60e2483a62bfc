/**
 * C expressions with their types. `int` may be 16 bits wide, so arithmetic is always done in a type of
 * at least 32 bits, and every conversion that could lose a value is written out.
 */
import { exactly, fits, INT32, join, UINT32, type Range } from "../../compiler/range.js";
import { rangeOfWord, type Word } from "../../compiler/words.js";

export interface CType {
  readonly name: string;
  /** Absent for a type that is not C's own, such as an exact-width HLS type. It is always cast. */
  readonly holds?: Range;
}

export interface Term {
  readonly text: string;
  readonly type: CType;
  /** The outermost binary operator, or "?", if the text needs parentheses as an operand. */
  readonly operator?: string;
}

const WORD_TYPES = new Map<string, CType>();

export function typeOfWord(word: Word): CType {
  const name = `${word.signed ? "" : "u"}int${8 * word.bytes}_t`;
  if (!WORD_TYPES.has(name)) WORD_TYPES.set(name, { name, holds: rangeOfWord(word) });
  return WORD_TYPES.get(name)!;
}

export const BOOL: CType = { name: "bool", holds: { lo: 0, hi: 1 } };
export const I32 = typeOfWord({ bytes: 4, signed: true });
export const U32 = typeOfWord({ bytes: 4, signed: false });
export const I64 = typeOfWord({ bytes: 8, signed: true });
export const U64 = typeOfWord({ bytes: 8, signed: false });

/** The type to compute in, given the operands' and the result's ranges. */
export function workType(...ranges: Range[]): CType {
  const all = ranges.reduce(join);
  return fits(all, INT32) ? I32 : fits(all, UINT32) ? U32 : I64;
}

export function literalText(value: number): string {
  if (value === INT32.lo) return "(-2147483647 - 1)";
  return fits(exactly(value), INT32) ? String(value) : `INT64_C(${value})`;
}

/** A literal converts without a cast to any type that holds it. */
export function literal(value: number, text = literalText(value)): Term {
  return { text, type: fits(exactly(value), INT32) ? { name: "literal", holds: exactly(value) } : I64 };
}

export const isLiteral = (term: Term): boolean => term.type.name === "literal";
export const grouped = (term: Term): string => (term.operator ? `(${term.text})` : term.text);

/** GCC 12 sees through casts, shifts and masks to a short signed operand, but not through a sum or a product. */
function looksShort({ type, text, operator = "" }: Term): boolean {
  return (
    /^int(8|16)_t$/.test(type.name) ||
    (type === I32 && text.includes("(int32_t)") && !/^[-+*]$/.test(operator))
  );
}

export function cast(term: Term, type: CType): Term {
  // Without the + 0, GCC 12 warns of a change of sign in `u + (uint32_t)k`, in spite of the cast.
  if (type === U32 && looksShort(term)) return { text: `(${type.name})(${grouped(term)} + 0)`, type };
  return term.type.name === type.name ? term : { text: `(${type.name})${grouped(term)}`, type };
}

/** `term` where a value of `type` is expected. */
export function convert(term: Term, type: CType): Term {
  const isImplicit = term.type.holds && type.holds && fits(term.type.holds, type.holds);
  return isImplicit ? term : cast(term, type);
}

const PRECEDENCE: Readonly<Record<string, number>> = { "*": 3, "/": 3, "%": 3, "+": 2, "-": 2 };
const COMPARES = /^([<>]=?|[=!]=)$/;

/** Parentheses are left out only where every reader, and -Wparentheses, agrees. */
function operand(term: Term, outer: string, isLeft: boolean): string {
  const inner = term.operator;
  if (!inner) return term.text;
  const rank = PRECEDENCE[inner] ?? 0;
  const isBare =
    outer in PRECEDENCE
      ? rank > PRECEDENCE[outer] || (isLeft && rank === PRECEDENCE[outer])
      : COMPARES.test(outer)
        ? rank > 0
        : (isLeft && inner === outer && !/[<>]/.test(outer)) ||
          ((outer === "&&" || outer === "||") && COMPARES.test(inner));
  return isBare ? term.text : grouped(term);
}

export function infix(a: Term, operator: string, b: Term, type: CType): Term {
  return { text: `${operand(a, operator, true)} ${operator} ${operand(b, operator, false)}`, type, operator };
}

/** Both operands ready for an operation in `type`: at least one has it, and the other converts safely. */
export function balanced(a: Term, b: Term, type: CType): [Term, Term] {
  const [left, right] = [convert(a, type), convert(b, type)];
  if (left.type === type || right.type === type) return [left, right];
  return isLiteral(left) ? [left, cast(right, type)] : [cast(left, type), right];
}

export function arithmetic(a: Term, operator: string, b: Term, type: CType): Term {
  const [left, right] = balanced(a, b, type);
  return infix(left, operator, right, type);
}

export function prefixed(operator: string, term: Term, type: CType): Term {
  return { text: `${operator}${term.text.startsWith("-") ? `(${term.text})` : grouped(term)}`, type };
}

export const called = (name: string, args: readonly Term[], type: CType): Term => ({
  text: `${name}(${args.map((arg) => arg.text).join(", ")})`,
  type,
});
