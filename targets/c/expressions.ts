/** IR expressions as C. The ranges choose each operation's type, so that none can overflow. */
import { takesState } from "../../compiler/interface.js";
import type { Cell, Expr, ExprOf, Func } from "../../compiler/ir.js";
import { integer } from "../../compiler/loops/ranged.js";
import type { Comparison } from "../../compiler/ops.js";
import {
  contains,
  exactly,
  fits,
  INT16,
  INT32,
  magnitude,
  range,
  signed,
  type Range,
} from "../../compiler/range.js";
import { allExpressions, isStorage, scalarParams, sourceOf, subexpressions } from "../../compiler/walk.js";
import { bitwiseTerm, wrapTerm } from "./bits.js";
import {
  absOf,
  bitLength32,
  bitLength64,
  clampOf,
  isqrtOf,
  maxOf,
  minOf,
  saturateToWord,
  signOf,
} from "./helpers.js";
import { shiftTerm } from "./shifts.js";
import { sumTerm } from "./sums.js";
import {
  arithmetic,
  balanced,
  BOOL,
  cast,
  convert,
  grouped,
  I32,
  I64,
  infix,
  isLiteral,
  literal,
} from "./terms.js";
import { prefixed, U32, U64, workType, type Term } from "./terms.js";
import type { FunctionWriter } from "./writer.js";

export const ARITHMETIC = { add: "+", sub: "-", mul: "*", div: "/", rem: "%" } as const;
const COMPARISONS: Record<Comparison, string> = { lt: "<", le: "<=", gt: ">", ge: ">=", eq: "==", ne: "!=" };

export function callText(writer: FunctionWriter, { callee, args }: ExprOf<"call">): string {
  const { module } = writer;
  const scalars = scalarParams(callee);
  const passed = callee.params.flatMap((param) => {
    if (!isStorage(param)) return writer.valueFor(param, args[scalars.indexOf(param)]);
    return typeof param.length === "number"
      ? writer.place(param)
      : [writer.place(param), writer.place(param.length)];
  });
  const state = takesState(module.program, callee) ? ["state"] : [];
  return `${module.functionNames.get(callee)}(${[...state, ...passed].join(", ")})`;
}

/** A value of a type that is not C's own is read into one that is. */
function plain(text: string, type: Term["type"], held: Range): Term {
  return type.holds ? { text, type } : cast({ text, type }, workType(held));
}

function compare(writer: FunctionWriter, op: Comparison, [a, b]: readonly Expr[]): Term {
  const terms = [writer.term(a), writer.term(b)];
  const fitsAnyInt = terms.every(({ type }) => fits(type.holds!, INT16));
  const [left, right] = fitsAnyInt ? terms : balanced(terms[0], terms[1], workType(a.range!, b.range!));
  return infix(left, COMPARISONS[op], right, BOOL);
}

function select(writer: FunctionWriter, [test, a, b]: readonly Expr[]): Term {
  const type = workType(a.range!, b.range!);
  const arms = [writer.term(a), writer.term(b)];
  const isBoolean = arms.every(
    (arm) => arm.type === BOOL || (isLiteral(arm) && fits(arm.type.holds!, BOOL.holds!)),
  );
  const [yes, no] = isBoolean ? arms : balanced(arms[0], arms[1], type);
  const part = (term: Term): string =>
    term.operator === "?" || /[&|^]|<<|>>/.test(term.operator ?? "") ? grouped(term) : term.text;
  return {
    text: `${part(writer.term(test))} ? ${part(yes)} : ${part(no)}`,
    type: isBoolean ? BOOL : type,
    operator: "?",
  };
}

/** Whether leaving `bound` out would leave something unused, which C compilers warn of. */
function holdsOnlyUse({ func }: FunctionWriter, bound: Expr): boolean {
  const used = (parts: readonly Expr[]): (Cell | Func)[] =>
    parts.flatMap((part): (Cell | Func)[] => {
      const cell = sourceOf(part);
      return part.kind === "call"
        ? [part.callee]
        : cell && cell.kind !== "field" && cell.kind !== "state"
          ? [cell]
          : [];
    });
  const own = used(subexpressions(bound));
  const all = own.length > 0 ? used(allExpressions(func.body)) : [];
  return own.some(
    (each) => all.filter((other) => other === each).length <= own.filter((other) => other === each).length,
  );
}

/** Only the sides that the value can pass are tested. */
function clamp(writer: FunctionWriter, [value, least, most]: readonly Expr[]): Term {
  const [low, high, v] = [least, most, value].map((operand) => writer.term(operand));
  const own = value.range!;
  if (own.lo >= least.range!.hi && !holdsOnlyUse(writer, least))
    return writer.callHelper(minOf(workType(own, most.range!)), [v, high]);
  if (Math.max(own.hi, least.range!.hi) <= most.range!.lo && !holdsOnlyUse(writer, most))
    return writer.callHelper(maxOf(workType(own, least.range!)), [v, low]);
  return writer.callHelper(clampOf(workType(own, least.range!, most.range!)), [v, low, high]);
}

function absolute(writer: FunctionWriter, value: Expr): Term {
  if (value.range!.lo >= 0) return writer.term(value);
  return writer.callHelper(absOf(workType(value.range!, exactly(magnitude(value.range!)))), [
    writer.term(value),
  ]);
}

function operation(writer: FunctionWriter, expr: ExprOf<"op">): Term {
  const { op, args } = expr;
  const [a, b] = args;
  const term = (operand: Expr): Term => writer.term(operand);
  const type = workType(expr.range!, ...args.map((arg) => arg.range!));
  switch (op) {
    case "add":
    case "sub":
    case "mul":
    case "div":
      return arithmetic(term(a), ARITHMETIC[op], term(b), type);
    case "rem":
      // C leaves INT32_MIN % -1 undefined.
      return arithmetic(
        term(a),
        "%",
        term(b),
        a.range!.lo === INT32.lo && contains(b.range!, -1) ? I64 : type,
      );
    case "neg":
      return prefixed("-", cast(term(a), type), type);
    case "lt":
    case "le":
    case "gt":
    case "ge":
    case "eq":
    case "ne":
      return compare(writer, op, args);
    case "not":
      return { ...prefixed("!", term(a), BOOL), operator: "==" };
    case "both":
    case "either":
      return infix(term(a), op === "both" ? "&&" : "||", term(b), BOOL);
    case "select":
      return select(writer, args);
    case "abs":
      return absolute(writer, a);
    case "min":
    case "max":
    case "sign":
      return writer.callHelper({ min: minOf, max: maxOf, sign: signOf }[op](type), args.map(term));
    case "sat": {
      if (a.kind === "op" && a.op === "sumShift" && b.range!.lo === 32)
        return writer.callHelper(saturateToWord, [term(a)]);
      const { lo, hi } = signed(b.range!.lo);
      return clamp(writer, [a, integer(lo, expr.span), integer(hi, expr.span)]);
    }
    case "clamp":
      return clamp(writer, args);
    case "isqrt":
      return writer.callHelper(isqrtOf(a.range!.hi < 2 ** 32 ? U32 : U64), [term(a)]);
    case "bitLength":
      return writer.callHelper(fits(a.range!, range(1 - 2 ** 32, 2 ** 32 - 1)) ? bitLength32 : bitLength64, [
        absolute(writer, a),
      ]);
    case "clz32":
      return infix(literal(32), "-", writer.callHelper(bitLength32, [cast(term(a), U32)]), I32);
    case "wrap":
      return wrapTerm(writer, a, b.range!.lo);
    case "shl":
    case "shr":
    case "roundShift":
    case "mulShift":
      return shiftTerm(writer, expr);
    case "sumShift":
    case "sumShiftLow":
      return sumTerm(writer, expr);
    case "and":
    case "or":
    case "xor":
    case "invert":
    case "shl32":
    case "shr32":
    case "ushr32":
    case "imul":
    case "toUint32":
      return bitwiseTerm(writer, expr);
  }
}

export function termOf(writer: FunctionWriter, expr: Expr): Term {
  const { module } = writer;
  const special = writer.overrides.get(expr) ?? module.dialect.expression?.(expr, writer);
  if (special) return special;
  switch (expr.kind) {
    case "const":
      return literal(expr.value, expr.name ? module.constant(expr.name, expr.value) : undefined);
    case "read":
      return plain(writer.place(expr.scalar), module.typeOf(expr.scalar), expr.range!);
    case "load":
      return plain(
        `${writer.place(expr.array)}[${indexText(writer, expr.index)}]`,
        module.typeOf(expr.array),
        expr.range!,
      );
    case "call":
      return plain(callText(writer, expr), module.typeOf(expr.callee.result!), expr.range!);
    case "op":
      return operation(writer, expr);
    case "same": {
      const [a, b] = expr.arrays.map((array) => ({ text: writer.place(array), type: I32 }));
      return infix(a, "==", b, BOOL);
    }
    case "unknown":
      throw new Error("Refused source reached the C target.");
  }
}

export function indexText(writer: FunctionWriter, index: Expr): string {
  const term = writer.term(index);
  return (term.type === U32 ? term : convert(term, I32)).text;
}
