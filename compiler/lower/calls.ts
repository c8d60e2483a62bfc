/** Finds what a call refers to, and calls the right specialisation of it. */
import { ts } from "#ts-morph";
import { multipleOf, read } from "../build.js";
import { diagnostics } from "../diagnostics.js";
import type { Expr, ExprOf, Scalar } from "../ir.js";
import { findProperty } from "../source/declarations.js";
import { propertyKey } from "../source/names.js";
import { scalarParams } from "../walk.js";
import { lowerArrayMethod } from "./array-methods.js";
import { forEachAlternative } from "./choices.js";
import { addPrecondition, presumeAtMost, untouchedArgument } from "./contracts.js";
import { lowerExpression, lowerOperands, unwrap } from "./expressions.js";
import type { Frame } from "./frame.js";
import { isPassedAtRunTime, specialise } from "./functions.js";
import { lowerIntrinsic } from "./intrinsics.js";
import { readMember } from "./places.js";
import {
  asScalar,
  describe,
  isScalar,
  readScalar,
  REFUSED,
  VOID,
  type StaticValue,
  type Value,
} from "./values.js";

export function callFunction(
  frame: Frame,
  callee: StaticValue,
  self: StaticValue | undefined,
  args: readonly Value[],
  site: ts.Node,
): Value {
  const { lowering } = frame;
  const span = frame.span(site);
  const node = lowering.instance.declarations.functions.get(callee.value);
  if (!node) {
    const what = ts.isCallExpression(site) ? site.expression.getText() : site.getText();
    const fix = what.startsWith("Math.")
      ? "Of Math, use abs, min, max, sign, imul and clz32. The runtime has div, shr, roundShift and isqrt."
      : "Call a method, a top-level function of the kernel's own files, or an intrinsic.";
    throw frame.refusal(site, diagnostics.unsupported(what, fix));
  }
  if (args.some((arg) => arg.kind === "refused")) return REFUSED;
  const passed = args.filter((arg, i) => isPassedAtRunTime(lowering, node.parameters[i], arg));
  args.forEach(
    (arg, i) =>
      isScalar(arg) && lowering.learned.mustBeConstant(node.parameters[i]) && frame.wishConstant(arg.expr),
  );

  const { func, accepts, ceilings, known } = specialise(
    lowering,
    node,
    self,
    args,
    span,
    frame.certain && frame.certainlyCalled,
  );
  const params = scalarParams(func);
  const exprs = params.map((param, i): Expr =>
    asScalar(passed[i], param.type.boolean ? "boolean" : "integer", span),
  );
  if (frame.certain) {
    // What the callee expects of an argument that is passed straight through, this function expects too.
    for (const [cell, bounds] of accepts) {
      const own = cell.kind === "parameter" ? untouchedArgument(frame, exprs[params.indexOf(cell)]) : cell;
      if (own) addPrecondition(frame, own, bounds, span);
    }
    const given = (scalar: Scalar): Expr =>
      scalar.kind === "parameter" ? exprs[params.indexOf(scalar)] : read(scalar, span);
    for (const { capped, of, times, plus } of ceilings)
      presumeAtMost(frame, given(capped), multipleOf(given(of), times, plus), span);
  }
  if (known) return isScalar(known) ? { ...known, expr: { ...known.expr, span } } : known;

  const call: ExprOf<"call"> = { kind: "call", callee: func, args: exprs, span };
  if (func.pure && func.result) return { kind: func.result.type.boolean ? "boolean" : "integer", expr: call };
  const result = func.result && frame.local("result", func.result.type, span);
  frame.emit({ kind: "invoke", call, result, span });
  return result ? readScalar(result, span) : VOID;
}

function superMethod(frame: Frame, key: string): Value {
  const home = frame.lowering.instance.declarations.homes.get(frame.node);
  const value: unknown = home && findProperty(Object.getPrototypeOf(home), key)?.value;
  return { kind: "static", value, path: { keys: [key] } };
}

/** `target` is the method's owner if `key` is given, and otherwise the function. */
function callOn(
  frame: Frame,
  target: Value,
  key: string | undefined,
  args: readonly Value[],
  node: ts.CallExpression,
): Value {
  const span = frame.span(node);
  if (target.kind === "choice")
    return forEachAlternative(frame, target, span, (one) => callOn(frame, one, key, args, node));
  const open = args.findIndex((arg) => arg.kind === "choice");
  if (open >= 0)
    return forEachAlternative(frame, args[open], span, (one) =>
      callOn(frame, target, key, args.with(open, one), node),
    );
  if (key && target.kind === "array") return lowerArrayMethod(frame, target.storage, key, args, node);

  const access = unwrap(node.expression);
  const callee = !key
    ? target
    : isSuperAccess(access)
      ? superMethod(frame, key)
      : readMember(frame, target, key, access);
  if (callee.kind === "refused") return REFUSED;
  if (callee.kind !== "static" || typeof callee.value !== "function") {
    throw frame.refusal(access, diagnostics.mismatch("a function", describe(callee)));
  }
  const { homes, functions } = frame.lowering.instance.declarations;
  const self =
    key && target.kind === "static" && homes.has(functions.get(callee.value)!) ? target : undefined;
  return lowerIntrinsic(frame, callee.value, args, node) ?? callFunction(frame, callee, self, args, node);
}

function isSuperAccess(node: ts.Node): boolean {
  return ts.isPropertyAccessExpression(node) && node.expression.kind === ts.SyntaxKind.SuperKeyword;
}

export function lowerCall(frame: Frame, node: ts.CallExpression): Value {
  const access = unwrap(node.expression);
  const isMember = ts.isPropertyAccessExpression(access);
  const target = isSuperAccess(access)
    ? (frame.self ?? REFUSED)
    : lowerExpression(frame, isMember ? access.expression : access);
  return callOn(
    frame,
    target,
    isMember ? propertyKey(access.name) : undefined,
    lowerOperands(frame, node.arguments),
    node,
  );
}
