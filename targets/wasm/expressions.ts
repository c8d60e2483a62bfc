/** IR expressions as WebAssembly. An operation is done in 32 bits if its operands and its result fit. */
import { product } from "../../compiler/analysis/transfer.js";
import type { Expr, ExprOf, Storage } from "../../compiler/ir.js";
import { factorPairs } from "../../compiler/ops.js";
import { exactly, magnitude, signed } from "../../compiler/range.js";
import { isStorage, scalarParams } from "../../compiler/walk.js";
import { storedWord } from "../../compiler/words.js";
import binaryen from "binaryen";
import { isWide, needsWide, parameterCells, typeOf, type Builder, type Code, type Value } from "./builder.js";

const DIRECT = { add: "add", sub: "sub", mul: "mul", div: "div_s", rem: "rem_s" } as const;
const COMPARISONS = { lt: "lt_s", le: "le_s", gt: "gt_s", ge: "ge_s", eq: "eq", ne: "ne" } as const;
const WORD_OPS = { and: "and", or: "or", xor: "xor", shl32: "shl", shr32: "shr_s", imul: "mul" } as const;

export const codeOf = (b: Builder, expr: Expr, wide: boolean): Code =>
  wide ? b.resize(valueOf(b, expr), true) : lowWord(b, expr);

/** The low 32 bits. Sums and products never need the rest for that. */
function lowWord(b: Builder, expr: Expr): Code {
  if (expr.kind === "const") return b.constant(expr.value, false);
  if (expr.kind === "op" && (expr.op === "add" || expr.op === "sub" || expr.op === "mul")) {
    return b.module.i32[expr.op](lowWord(b, expr.args[0]), lowWord(b, expr.args[1]));
  }
  return b.resize(valueOf(b, expr), false);
}

/** An element's address, as a constant offset and the code for the rest. */
export function addressOf(b: Builder, array: Storage, index: Expr): [offset: number, address: Code] {
  const { i32 } = b.module;
  const scaled = i32.shl(lowWord(b, index), i32.const(Math.log2(storedWord(array).bytes)));
  return array.kind === "argument"
    ? [0, i32.add(b.get(array).code, scaled)]
    : [b.layout.addresses.get(array)!, scaled];
}

export function callOf(b: Builder, { callee, args }: ExprOf<"call">): Value {
  const scalars = scalarParams(callee);
  const passed = parameterCells(callee, new Set()).map((cell) =>
    isStorage(cell) || cell.kind === "length"
      ? b.get(cell).code
      : codeOf(b, args[scalars.indexOf(cell)], isWide(cell)),
  );
  const wide = !!callee.result && isWide(callee.result);
  return {
    code: b.module.call(b.names.get(callee)!, passed, callee.result ? typeOf(wide) : binaryen.none),
    wide,
  };
}

function extreme(b: Builder, which: "min" | "max", x: Code, y: Code, wide: boolean): Code {
  return b.sharing([x, y], wide, (p, q) =>
    b.module.select(b.ops(wide)[which === "min" ? "lt_s" : "gt_s"](p(), q()), p(), q()),
  );
}

function absolute(b: Builder, x: Code, wide: boolean): Code {
  const ops = b.ops(wide);
  return b.sharing([x], wide, (v) =>
    b.module.select(ops.lt_s(v(), b.constant(0, wide)), ops.sub(b.constant(0, wide), v()), v()),
  );
}

/** Adds the bit below the result, which cannot overflow. For n = 0 the mask is empty. */
function roundShift(b: Builder, x: Code, n: Expr, wide: boolean): Code {
  const ops = b.ops(wide);
  const one = (): Code => b.constant(1, wide);
  return b.sharing([x, codeOf(b, n, wide)], wide, (v, count) =>
    ops.add(ops.shr_s(v(), count()), ops.and(ops.shr_u(ops.shl(v(), one()), count()), one())),
  );
}

/** The double's root is at most one too large. */
function isqrt(b: Builder, x: Code): Code {
  const { i64, f64 } = b.module;
  return b.sharing([x], true, (v) =>
    b.sharing([i64.trunc_s.f64(f64.sqrt(f64.convert_s.i64(v())))], true, (root) =>
      i64.sub(root(), i64.extend_u(i64.gt_s(i64.mul(root(), root()), v()))),
    ),
  );
}

function operation(b: Builder, expr: ExprOf<"op">): Value {
  const { module } = b;
  const { i32, i64 } = module;
  const { op, args } = expr;
  const shifts = op === "shl" || op === "shr" || op === "roundShift" || op === "mulShift";
  const extra = [
    ...(op === "mulShift" ? [product(args[0].range!, args[1].range!)] : []),
    ...(op === "bitLength" ? [exactly(magnitude(args[0].range!))] : []),
    ...(op === "sat" ? [signed(args[1].range!.lo)] : []),
  ];
  const wide =
    needsWide(expr.range!, ...args.map((arg) => arg.range!), ...extra) ||
    (shifts && args.at(-1)!.range!.hi > 30);
  const ops = b.ops(wide);
  const arg = (i: number): Code => codeOf(b, args[i], wide);
  const word = (i: number): Code => lowWord(b, args[i]);
  const number = (value: number): Code => b.constant(value, wide);
  const same = (code: Code): Value => ({ code, wide });
  const narrow = (code: Code): Value => ({ code, wide: false });
  switch (op) {
    case "add":
    case "sub":
    case "mul":
    case "div":
    case "rem":
      return same(ops[DIRECT[op]](arg(0), arg(1)));
    case "neg":
      return same(ops.sub(number(0), arg(0)));
    case "lt":
    case "le":
    case "gt":
    case "ge":
    case "eq":
    case "ne":
      return narrow(ops[COMPARISONS[op]](arg(0), arg(1)));
    case "and":
    case "or":
    case "xor":
    case "shl32":
    case "shr32":
    case "imul":
      return narrow(i32[WORD_OPS[op]](word(0), word(1)));
    case "invert":
      return narrow(i32.xor(word(0), i32.const(-1)));
    case "ushr32":
    case "toUint32":
      return { code: i64.extend_u(op === "toUint32" ? word(0) : i32.shr_u(word(0), word(1))), wide: true };
    case "clz32":
      return narrow(i32.clz(word(0)));
    case "not":
      return narrow(i32.eqz(word(0)));
    case "both":
      return narrow(module.if(word(0), word(1), i32.const(0)));
    case "either":
      return narrow(module.if(word(0), i32.const(1), word(1)));
    case "select":
      return same(module.if(word(0), arg(1), arg(2)));
    case "abs":
      return same(absolute(b, arg(0), wide));
    case "min":
    case "max":
      return same(extreme(b, op, arg(0), arg(1), wide));
    case "sign":
      return narrow(
        b.sharing([arg(0)], wide, (v) => i32.sub(ops.gt_s(v(), number(0)), ops.lt_s(v(), number(0)))),
      );
    case "sat":
    case "clamp": {
      const [low, high] = op === "sat" ? [number(extra[0].lo), number(extra[0].hi)] : [arg(1), arg(2)];
      return same(extreme(b, "min", extreme(b, "max", arg(0), low, wide), high, wide));
    }
    case "wrap": {
      const bits = args[1].range!.lo;
      const isLong = bits > 32;
      const spare = (): Code => b.constant((isLong ? 64 : 32) - bits, isLong);
      return {
        code: b.ops(isLong).shr_s(b.ops(isLong).shl(codeOf(b, args[0], isLong), spare()), spare()),
        wide: isLong,
      };
    }
    case "shl":
    case "shr":
      return same(ops[op === "shl" ? "shl" : "shr_s"](arg(0), arg(1)));
    case "roundShift":
      return same(roundShift(b, arg(0), args[1], wide));
    case "mulShift":
      return same(roundShift(b, ops.mul(arg(0), arg(1)), args[2], wide));
    case "sumShift":
    case "sumShiftLow": {
      const long = (operand: Expr): Code => codeOf(b, operand, true);
      const products = factorPairs(args).map(([x, y]) => i64.mul(long(x), long(y)));
      return {
        code: i64.shr_s(
          products.reduce((sum, term) => i64.add(sum, term)),
          long(args[0]),
        ),
        wide: true,
      };
    }
    case "isqrt":
      return { code: isqrt(b, codeOf(b, args[0], true)), wide: true };
    case "bitLength":
      return same(ops.sub(number(wide ? 64 : 32), ops.clz(absolute(b, arg(0), wide))));
  }
}

export function valueOf(b: Builder, expr: Expr): Value {
  switch (expr.kind) {
    case "const":
      return { code: b.constant(expr.value, needsWide(expr.range!)), wide: needsWide(expr.range!) };
    case "read":
      if (expr.scalar.kind !== "field") return b.get(expr.scalar);
      return b.load(storedWord(expr.scalar), b.layout.addresses.get(expr.scalar)!, b.constant(0, false));
    case "load":
      return b.load(storedWord(expr.array), ...addressOf(b, expr.array, expr.index));
    case "call":
      return callOf(b, expr);
    case "op":
      return operation(b, expr);
    case "same": {
      const [first, second] = expr.arrays.map((array) =>
        array.kind === "argument" ? b.get(array).code : b.constant(b.layout.addresses.get(array)!, false),
      );
      return { code: b.module.i32.eq(first, second), wide: false };
    }
    case "unknown":
      throw new Error("Refused source reached the WebAssembly target.");
  }
}
