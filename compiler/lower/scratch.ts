/** Arrays that device code makes. Each has a fixed length, and lies on the stack, or in flash if it is constant. */
import { ts } from "#ts-morph";
import { constant } from "../build.js";
import { diagnostics, Refusal } from "../diagnostics.js";
import type { Expr, Span, Storage, Type } from "../ir.js";
import { LIMITS } from "../limits.js";
import { contains } from "../range.js";
import { copyElements, emitCountedLoop } from "./array-methods.js";
import { lowerExpression, lowerOperands, unwrap } from "./expressions.js";
import type { Frame } from "./frame.js";
import { ELEMENTS_KEY } from "./keys.js";
import { fieldsOf } from "./records.js";
import { store } from "./targets.js";
import { ELEMENTS, NUMBER } from "./types.js";
import { asInteger, isScalar, REFUSED, type Value } from "./values.js";
import { asView } from "./views.js";

/** The name of the variable that it is made for. */
function nameFor(node: ts.Node): string {
  const { parent } = node;
  if (ts.isPropertyAccessExpression(parent) || ts.isCallExpression(parent)) return nameFor(parent);
  const isNamed = ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name);
  return isNamed ? parent.name.getText() : "scratch";
}

function newArray(frame: Frame, type: Type, length: number, node: ts.Node, data?: number[]): Storage {
  const { lowering, made, loopDepth } = frame;
  const span = frame.span(node);
  if (length < 0) throw new Refusal(span, diagnostics.mismatch("a length of 0 or more", String(length)));
  if (length > LIMITS.scratchLength) {
    const what = `The length of an array on the stack, ${length},`;
    throw new Refusal(span, diagnostics.pastLimit(what, LIMITS.scratchLength, "Keep it in a field."));
  }
  const kind = data ? "table" : "scratch";
  const array: Storage = {
    id: lowering.nextId(),
    kind,
    name: nameFor(node),
    span,
    type,
    length,
    data,
    written: !data,
  };
  if (data) lowering.heap.cells.push(array);
  else (made.func.scratch ??= []).push(array);
  lowering.made.set(array, { func: made.func, loopDepth });
  return array;
}

export function arrayOf(frame: Frame, type: Type, elements: readonly Value[], node: ts.Node): Value {
  const span = frame.span(node);
  const { learned } = frame.lowering;
  const values = elements.map((element) => asInteger(element, span));
  const fixed = values.flatMap((value) =>
    value.kind === "const" && contains(type.bounds, value.value) ? [value.value] : [],
  );
  const data = fixed.length === values.length ? learned.tableAt(node, fixed) : undefined;
  if (data && !learned.isWritten(data, ELEMENTS_KEY))
    return { kind: "array", storage: newArray(frame, type, data.length, node, data) };
  const storage = newArray(frame, type, values.length, node);
  values.forEach((value, i) => store(frame, storage, constant(i, span), value, span));
  return { kind: "array", storage };
}

function filled(frame: Frame, type: Type, length: Expr, value: Expr, node: ts.Node): Value {
  const span = frame.span(node);
  const storage = newArray(
    frame,
    type,
    frame.needConstant(length, "The length of an array on the stack"),
    node,
  );
  const all = { from: constant(0, span), to: length };
  emitCountedLoop(frame, all, span, (i) => store(frame, storage, i, value, span));
  return { kind: "array", storage };
}

export function copyOf(frame: Frame, type: Type, source: Value, node: ts.Node): Value {
  if (source.kind === "record" && source.isTuple)
    return arrayOf(frame, type, fieldsOf(frame, source, node), node);
  const span = frame.span(node);
  const from = asView(frame, source, span);
  const storage = newArray(
    frame,
    type,
    frame.needConstant(from.length, "The length of an array on the stack"),
    node,
  );
  const copy: Value = { kind: "array", storage };
  copyElements(frame, from, asView(frame, copy, span), span);
  return copy;
}

/** The element type of one of JavaScript's own integer array classes. */
function elementTypeOf(made: Value): Type | undefined {
  const name = made.kind === "static" && typeof made.value === "function" ? made.value.name : "";
  return made.kind === "static" && made.value === Reflect.get(globalThis, name)
    ? ELEMENTS.get(name)
    : undefined;
}

export function lowerNew(frame: Frame, node: ts.NewExpression): Value {
  const made = lowerExpression(frame, node.expression);
  const type = elementTypeOf(made);
  if (made.kind === "refused") return REFUSED;
  if (
    made.kind === "static" &&
    typeof made.value === "function" &&
    /^(Float|Big|Uint8Cl)\w*Array$/.test(made.value.name)
  )
    throw frame.refusal(node, diagnostics.badType(made.value.name));
  if (!type || node.arguments?.length !== 1) throw frame.refusal(node, diagnostics.allocation("new"));
  const given = lowerExpression(frame, node.arguments[0]);
  if (given.kind === "refused") return REFUSED;
  const span: Span = frame.span(node);
  return isScalar(given)
    ? filled(frame, type, asInteger(given, span), constant(0, span), node)
    : copyOf(frame, type, given, node);
}

/** `Int16Array.of(…)` and `Int16Array.from(a)`. Undefined for any other call. */
export function lowerArrayFactory(
  frame: Frame,
  owner: Value,
  method: string,
  args: readonly Value[],
  node: ts.Node,
): Value | undefined {
  const type = elementTypeOf(owner);
  if (!type) return undefined;
  if (args.some(({ kind }) => kind === "refused")) return REFUSED;
  if (method === "of") return arrayOf(frame, type, args, node);
  return method === "from" && args.length === 1 ? copyOf(frame, type, args[0], node) : undefined;
}

/** `new Array(n).fill(v)`, which is the one way to have such an array without holes. Undefined for any other call. */
export function lowerFilledArray(frame: Frame, node: ts.CallExpression): Value | undefined {
  const access = unwrap(node.expression);
  if (!ts.isPropertyAccessExpression(access) || access.name.text !== "fill") return undefined;
  const made = unwrap(access.expression);
  if (!ts.isNewExpression(made) && !ts.isCallExpression(made)) return undefined;
  const { expression: name, arguments: args } = made;
  const isArray =
    ts.isIdentifier(name) && name.text === "Array" && !frame.lowering.sources.declarationOf(name);
  if (!isArray || args?.length !== 1 || node.arguments.length !== 1) return undefined;
  const span = frame.span(node);
  const [length, value] = lowerOperands(frame, [args[0], node.arguments[0]]).map((each) =>
    asInteger(each, span),
  );
  return filled(frame, NUMBER, length, frame.stable(value, "value"), made);
}
