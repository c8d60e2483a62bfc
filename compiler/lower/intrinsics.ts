/** Calls of the runtime and of `Math`. They are known by identity, however they were imported or renamed. */
import type { ts } from "#ts-morph";
import * as runtime from "../../runtime/index.js";
import { constant, operation } from "../build.js";
import { diagnostics, Refusal } from "../diagnostics.js";
import type { Expr, Span } from "../ir.js";
import type { Op } from "../ops.js";
import { lowerExpectLength, lowerExpectRange } from "./contracts.js";
import type { Frame } from "./frame.js";
import { lowerDotShift, lowerSumShift } from "./sums.js";
import { asCondition, asInteger, boolean, integer, isScalar, type Value } from "./values.js";

interface Intrinsic {
  /** Undefined for one or more. */
  readonly arity?: number;
  readonly lower: (frame: Frame, args: readonly Value[], span: Span) => Value;
}

function arithmetic(
  arity: number | undefined,
  build: (args: Expr[], span: Span, frame: Frame) => Expr,
): Intrinsic {
  return {
    arity,
    lower: (frame, args, span) =>
      integer(
        build(
          args.map((arg) => asInteger(arg, span)),
          span,
          frame,
        ),
      ),
  };
}

const direct = (op: Op, arity: number): Intrinsic =>
  arithmetic(arity, (args, span) => operation(op, args, span));
const folded = (op: Op): Intrinsic =>
  arithmetic(undefined, (args, span) => args.reduce((a, b) => operation(op, [a, b], span)));

function narrowing(op: Op, fixedBits?: number): Intrinsic {
  return arithmetic(fixedBits ? 1 : 2, ([value, width], span, frame) => {
    const bits = fixedBits ?? frame.needConstant(width, `The width of ${op}`);
    if (bits < 1 || bits > 53)
      throw new Refusal(span, diagnostics.mismatch("a width from 1 to 53", String(bits)));
    return operation(op, [value, constant(bits, span)], span);
  });
}

const INTRINSICS = new Map<unknown, Intrinsic>([
  [Math.abs, direct("abs", 1)],
  [Math.sign, direct("sign", 1)],
  [Math.min, folded("min")],
  [Math.max, folded("max")],
  [Math.imul, direct("imul", 2)],
  [Math.clz32, direct("clz32", 1)],
  [runtime.sat, narrowing("sat")],
  [runtime.sat16, narrowing("sat", 16)],
  [runtime.sat32, narrowing("sat", 32)],
  [runtime.wrap, narrowing("wrap")],
  [runtime.wrap16, narrowing("wrap", 16)],
  [runtime.wrap32, narrowing("wrap", 32)],
  [runtime.clamp, direct("clamp", 3)],
  [runtime.shl, direct("shl", 2)],
  [runtime.shr, direct("shr", 2)],
  [runtime.roundShift, direct("roundShift", 2)],
  [runtime.mulShift, direct("mulShift", 3)],
  [runtime.sumShift, { lower: lowerSumShift }],
  [runtime.dotShift, { arity: 6, lower: lowerDotShift }],
  [runtime.div, direct("div", 2)],
  [runtime.isqrt, direct("isqrt", 1)],
  [runtime.bitLength, direct("bitLength", 1)],
  [runtime.expectLength, { arity: 2, lower: lowerExpectLength }],
  [runtime.expectRange, { arity: 3, lower: lowerExpectRange }],
  [Number, { arity: 1, lower: (_, [arg], span) => integer(isScalar(arg) ? arg.expr : asInteger(arg, span)) }],
  [Boolean, { arity: 1, lower: (_, [arg], span) => boolean(asCondition(arg, span)) }],
]);

/** The call's value, or undefined if `callee` is no intrinsic. */
export function lowerIntrinsic(
  frame: Frame,
  callee: unknown,
  args: readonly Value[],
  node: ts.Node,
): Value | undefined {
  const intrinsic = INTRINSICS.get(callee);
  if (!intrinsic) return undefined;
  const { arity = Math.max(1, args.length) } = intrinsic;
  if (args.length !== arity)
    throw frame.refusal(node, diagnostics.mismatch(`${arity} arguments`, `a call with ${args.length}`));
  return intrinsic.lower(frame, args, frame.span(node));
}
