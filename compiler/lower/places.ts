/** Names, members and elements: reading them, and writing them. */
import { ts } from "#ts-morph";
import { lengthOf } from "../build.js";
import { diagnostics } from "../diagnostics.js";
import type { Expr, Scalar, Span, Storage } from "../ir.js";
import { findProperty, hasModifier } from "../source/declarations.js";
import { propertyKey } from "../source/names.js";
import { callFunction } from "./calls.js";
import { chooseElement, forEachAlternative, stableIndex } from "./choices.js";
import { lowerExpression, unwrap } from "./expressions.js";
import type { Frame } from "./frame.js";
import {
  asInteger,
  asScalar,
  describe,
  integer,
  isScalar,
  kindOf,
  readScalar,
  REFUSED,
  VOID,
} from "./values.js";
import type { StaticValue, Value } from "./values.js";

/** The object that holds a name which is not local: the module's scope, or else JavaScript's globals. */
function holderOf(frame: Frame, node: ts.Identifier): StaticValue {
  const { path } = frame.lowering.sources.moduleOf(node);
  const { scope } = frame.lowering.instance.running.get(path)!;
  const value = [scope, globalThis].find((holder) => node.text in holder);
  if (!value) throw frame.refusal(node, diagnostics.unknownName(node.text));
  return { kind: "static", value, path: { module: path, keys: [] } };
}

export function readName(frame: Frame, node: ts.Identifier): Value {
  const binding = frame.lookup(node.text);
  const span = frame.span(node);
  if (!binding) return readMember(frame, holderOf(frame, node), node.text, node);
  if (binding.kind === "pending") throw frame.refusal(node, diagnostics.unknownName(node.text));
  if (binding.kind === "variable") return readScalar(binding.scalar, span);

  return isScalar(binding) ? { ...binding, expr: { ...binding.expr, span } } : binding;
}

export function arrayLength(frame: Frame, array: Storage, span: Span): Expr {
  frame.lowering.undecided.delete(array);
  return lengthOf(array, span);
}

export function readMember(frame: Frame, owner: Value, key: string, node: ts.Node): Value {
  const span = frame.span(node);
  if (owner.kind === "refused") return REFUSED;
  if (owner.kind === "choice")
    return forEachAlternative(frame, owner, span, (one) => readMember(frame, one, key, node));
  if (owner.kind === "array" && key === "length") return integer(arrayLength(frame, owner.storage, span));
  if (owner.kind === "array") {
    throw frame.refusal(
      node,
      diagnostics.unsupported(`An array's ${key}`, "Use length, fill, set, copyWithin or a loop."),
    );
  }
  if (owner.kind !== "static" || Object(owner.value) !== owner.value) {
    throw frame.refusal(node, diagnostics.mismatch("an object", describe(owner)));
  }
  const { heap, instance } = frame.lowering;
  const getter = findProperty(owner.value as object, key)?.get;
  const isModule =
    [...instance.running.values()].some((m) => m.scope === owner.value) ||
    Reflect.get(owner.value as object, "__esModule");
  if (getter && !isModule) return callFunction(frame, { ...owner, value: getter }, owner, [], node);
  const field = heap.field(owner, key, span);
  return field ? readScalar(field, span) : heap.constant(owner, key, span);
}

function elementOf(frame: Frame, owner: Value, index: Expr, node: ts.Node): Value {
  const span = frame.span(node);
  if (owner.kind === "array") return integer({ kind: "load", array: owner.storage, index, span });
  if (owner.kind === "refused") return REFUSED;
  if (owner.kind !== "static" || !Array.isArray(owner.value))
    throw frame.refusal(node, diagnostics.mismatch("an array", describe(owner)));
  const element = (i: number): Value => readMember(frame, owner, String(i), node);
  return index.kind === "const"
    ? element(index.value)
    : chooseElement(frame, owner.value.length, index, span, element);
}

export function readElement(frame: Frame, node: ts.ElementAccessExpression): Value {
  const owner = lowerExpression(frame, node.expression);
  const given = asInteger(
    lowerExpression(frame, node.argumentExpression),
    frame.span(node.argumentExpression),
  );
  const index = owner.kind === "array" ? given : stableIndex(frame, given);
  return forEachAlternative(frame, owner, frame.span(node), (one) => elementOf(frame, one, index, node));
}

/** Something that can be assigned. An element's index is an operand of the assignment, so it is passed back in. */
export interface Place {
  readonly index?: Value;
  get(index: Value): Value;
  set(index: Value, value: Value, valueSpan: Span): void;
}

const NOWHERE: Place = { get: () => REFUSED, set: () => undefined };

function scalarPlace(frame: Frame, scalar: Scalar, span: Span): Place {
  return {
    get: () => readScalar(scalar, span),
    set: (_, value, valueSpan) => {
      frame.assigned.add(scalar);
      frame.emit({ kind: "assign", scalar, value: asScalar(value, kindOf(scalar), valueSpan), span });
    },
  };
}

export function store(frame: Frame, array: Storage, index: Expr, value: Expr, span: Span): void {
  if (array.data) frame.lowering.learned.noteWrite(array.data, "[]");
  if (array.data && Object.isFrozen(array.data) && array.length !== 0) {
    frame.lowering.report(span, diagnostics.unsupported("Writing a frozen array", "Do not freeze it."));
  }
  array.written = true;
  frame.emit({ kind: "store", array, index, value, span });
}

/** Whether other modules can see a variable. They would not see it change. */
function isExported(declaration: ts.VariableDeclaration): boolean {
  const lists = declaration
    .getSourceFile()
    .statements.filter(ts.isExportDeclaration)
    .map((s) => s.exportClause);
  const listed = lists.flatMap((list) => (list && ts.isNamedExports(list) ? [...list.elements] : []));
  const name = declaration.name.getText();
  return (
    hasModifier(declaration, ts.ModifierFlags.Export) ||
    listed.some((e) => (e.propertyName ?? e.name).text === name)
  );
}

function memberPlace(frame: Frame, owner: Value, key: string, node: ts.Node): Place {
  const current = readMember(frame, owner, key, node);
  if (owner.kind !== "static" || current.kind === "refused") {
    if (current.kind === "refused") return NOWHERE;
    throw frame.refusal(node, diagnostics.allocation("Changing an array's length"));
  }
  if (current.kind === "static" && current.value === undefined)
    throw frame.refusal(node, diagnostics.unknownName(node.getText()));
  if (!isScalar(current)) {
    const fix = "Copy the contents with set(), or keep both in one array and swap an offset.";
    throw frame.refusal(node, diagnostics.unsupported("Replacing an array or an object", fix));
  }
  const { learned, heap, instance } = frame.lowering;
  const declaration = instance.declarations.member(owner.value as object, key);
  const writable =
    declaration && ts.isVariableDeclaration(declaration)
      ? !(declaration.parent.flags & ts.NodeFlags.Const) && !isExported(declaration)
      : Object.getOwnPropertyDescriptor(owner.value, key)?.writable &&
        !Reflect.get(owner.value as object, "__esModule");
  if (!writable) {
    const fix = "Assign a plain field, a local, or a module's own variable that is not exported.";
    throw frame.refusal(node, diagnostics.unsupported(`Assigning ${node.getText()}`, fix));
  }
  learned.noteWrite(owner.value, key);
  return scalarPlace(frame, heap.field(owner, key, frame.span(node))!, frame.span(node));
}

function namePlace(frame: Frame, node: ts.Identifier): Place {
  const binding = frame.lookup(node.text);
  if (!binding) return memberPlace(frame, holderOf(frame, node), node.text, node);
  if (binding.kind === "refused") return NOWHERE;
  if (binding.kind === "variable" && !binding.isConst)
    return scalarPlace(frame, binding.scalar, frame.span(node));
  const fix =
    "Only an integer or a boolean declared with let can change; arrays and objects are fixed at compile time.";
  throw frame.refusal(node, diagnostics.unsupported(`Assigning ${node.text}`, fix));
}

function elementPlace(frame: Frame, owner: Value, node: ts.ElementAccessExpression): Place {
  const span = frame.span(node);
  if (owner.kind === "refused") return NOWHERE;
  if (owner.kind !== "array")
    throw frame.refusal(node.expression, diagnostics.mismatch("an array of integers", describe(owner)));
  return {
    get: (at) => elementOf(frame, owner, asInteger(at, span), node),
    set: (at, value, valueSpan) =>
      store(frame, owner.storage, asInteger(at, span), asInteger(value, valueSpan), span),
  };
}

/** The place that `placeOf` gives for whichever alternative `owner` turns out to be. */
function placeIn(frame: Frame, owner: Value, span: Span, placeOf: (one: Value) => Place): Place {
  if (owner.kind !== "choice") return placeOf(owner);
  return {
    get: (at) => forEachAlternative(frame, owner, span, (one) => placeOf(one).get(at)),
    set: (...args) => void forEachAlternative(frame, owner, span, (one) => (placeOf(one).set(...args), VOID)),
  };
}

export function lowerPlace(frame: Frame, target: ts.Expression): Place {
  const node = unwrap(target);
  if (ts.isIdentifier(node)) return namePlace(frame, node);
  if (!ts.isPropertyAccessExpression(node) && !ts.isElementAccessExpression(node)) {
    throw frame.refusal(node, diagnostics.mismatch("a variable, a field or an element", "none of them"));
  }
  const owner = lowerExpression(frame, node.expression);
  const span = frame.span(node);
  if (ts.isPropertyAccessExpression(node))
    return placeIn(frame, owner, span, (one) => memberPlace(frame, one, propertyKey(node.name), node));
  const index = lowerExpression(frame, node.argumentExpression);
  return { ...placeIn(frame, owner, span, (one) => elementPlace(frame, one, node)), index };
}
