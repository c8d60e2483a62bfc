/** What an assignment writes to: a variable, a field, an element or a setter. */
import { ts } from "#ts-morph";
import { constant } from "../build.js";
import { diagnostics, Refusal } from "../diagnostics.js";
import type { Expr, Scalar, Span, Storage } from "../ir.js";
import { hasModifier, propertyKey } from "../source/names.js";
import { callFunction } from "./calls.js";
import { forEachAlternative, present } from "./choices.js";
import { lowerExpression, unwrap } from "./expressions.js";
import type { Frame } from "./frame.js";
import { ELEMENTS_KEY } from "./keys.js";
import { resolveName } from "./names.js";
import { checkNumbered, elementOf, findMember, readMember } from "./places.js";
import {
  alternativesOf,
  asInteger,
  asScalar,
  describe,
  isScalar,
  kindOf,
  readScalar,
  REFUSED,
  VOID,
} from "./values.js";
import type { RecordValue, StaticValue, Value } from "./values.js";
import { readField } from "./records.js";
import { indexIn } from "./views.js";

/** Something that can be assigned. An element's index is an operand of the assignment, so it is passed back in. */
export interface Place {
  readonly index?: Value;
  /** Reading or writing it calls a function. */
  readonly hasAccessor?: boolean;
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
  if (array.data) frame.lowering.learned.noteWrite(array.data, ELEMENTS_KEY);
  frame.lowering.heap.assigned.add(array.data, ELEMENTS_KEY);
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

function setterPlace(frame: Frame, owner: StaticValue, key: string, setter: unknown, node: ts.Node): Place {
  return {
    hasAccessor: true,
    get: () => readMember(frame, owner, key, node),
    set: (_, value) =>
      void forEachAlternative(frame, value, frame.span(node), (one) => {
        frame.discard(callFunction(frame, setter, owner, [one], node));
        return VOID;
      }),
  };
}

/** A field that holds one array and is given another. */
function pointerPlace(frame: Frame, owner: StaticValue, key: string, first: Value, node: ts.Node): Place {
  const { learned, heap } = frame.lowering;
  const numberOf = (value: Value, span: Span): number => {
    const target = value.kind === "array" ? heap.targetOf(value.storage) : undefined;
    if (target) return learned.noteTarget(owner.value, key, target);
    if (value.kind === "array" || value.kind === "view")
      throw new Refusal(span, diagnostics.outlives(value.storage.name, node.getText()));
    throw new Refusal(span, diagnostics.mismatch("an array that the constructor made", describe(value)));
  };
  return {
    get: () => readMember(frame, owner, key, node),
    set: (_, value, span) =>
      void forEachAlternative(frame, value, span, (one) => {
        if (one.kind === "refused") return VOID;
        if (learned.targetsOf(owner.value, key).length === 0) numberOf(first, span);
        const which = constant(numberOf(one, span), span);
        frame.emit({ kind: "assign", scalar: heap.pointer(owner, key, span)!.which, value: which, span });
        return VOID;
      }),
  };
}

function fieldPlace(frame: Frame, owner: RecordValue, key: string, node: ts.Node): Place {
  const field = owner.fields.get(key);
  const current = readField(frame, owner, key, node);
  if (current.kind === "refused") return NOWHERE;
  if (!field || !isScalar(current))
    throw frame.refusal(
      node,
      diagnostics.unsupported("Replacing this part of a record", "Make a new record."),
    );
  if (owner.origins.some(ts.isParameter)) {
    const fix = "The caller would not see it change. Return a new record.";
    throw frame.refusal(node, diagnostics.unsupported("Assigning a field of an entry point's record", fix));
  }
  frame.lowering.learned.noteAll(owner.origins, "changed");
  // Either the next round makes it a variable, or a copy of the record has been refused.
  return field.kind === "variable" ? scalarPlace(frame, field.scalar, frame.span(node)) : NOWHERE;
}

function memberPlace(frame: Frame, owner: Value, key: string, node: ts.Node): Place {
  if (owner.kind === "refused") return NOWHERE;
  if (owner.kind === "record") return fieldPlace(frame, owner, key, node);
  if ((owner.kind === "array" || owner.kind === "view") && key === "length")
    throw frame.refusal(node, diagnostics.allocation("Changing an array's length"));
  if (owner.kind !== "static") throw frame.refusal(node, diagnostics.mismatch("an object", describe(owner)));
  const property = findMember(frame, owner.value, key, node);
  if (property?.set) return setterPlace(frame, owner, key, property.set, node);

  const { learned, heap, instance } = frame.lowering;
  heap.assigned.add(property?.holder, key);
  const current = readMember(frame, owner, key, node);
  if (current.kind === "refused") return NOWHERE;
  if (!property || (current.kind === "static" && current.value === undefined))
    throw frame.refusal(node, diagnostics.unknownName(node.getText()));
  const holdsArray = alternativesOf(current).every(({ kind }) => kind === "array");
  if (!isScalar(current) && !holdsArray) {
    const fix = "Assign its fields one by one, or keep the objects in a list and store an index.";
    throw frame.refusal(node, diagnostics.unsupported("Replacing an object in a field", fix));
  }
  const [declaration] = instance.declarations.declared(owner.value as object, key);
  // Assigning an inherited field would give the object a new one.
  const isOwn = property.holder === owner.value && property.holder !== globalThis;
  const writable =
    declaration && ts.isVariableDeclaration(declaration)
      ? !(declaration.parent.flags & ts.NodeFlags.Const) && !isExported(declaration)
      : isOwn && property.writable && !Object.hasOwn(property.holder, "__esModule");
  if (!writable) {
    const fix = "Assign a local, an object's own field, or a module's own variable that is not exported.";
    throw frame.refusal(node, diagnostics.unsupported(`Assigning ${node.getText()}`, fix));
  }
  if (holdsArray) return pointerPlace(frame, owner, key, current, node);
  learned.noteWrite(owner.value, key);
  return scalarPlace(frame, heap.field(owner, key, property.value, frame.span(node))!, frame.span(node));
}

function namePlace(frame: Frame, node: ts.Identifier): Place {
  const resolved = resolveName(frame, node);
  if ("holder" in resolved) return memberPlace(frame, resolved.holder, node.text, node);
  const { binding, declaration } = resolved;
  if (binding.kind === "refused") return NOWHERE;
  if (binding.kind === "holder")
    return {
      get: () => binding.take(frame, frame.span(node)),
      set: (_, value, span) => binding.put(frame, value, span),
    };
  if (declaration && binding.kind !== "variable" && !isScalar(binding))
    frame.lowering.learned.noteAll([declaration], "pointed");
  if (binding.kind === "variable" && !binding.isConst)
    return scalarPlace(frame, binding.scalar, frame.span(node));
  const fix = "Declare it with let.";
  throw frame.refusal(node, diagnostics.unsupported(`Assigning ${node.text}`, fix));
}

function elementPlace(frame: Frame, owner: Value, index: Value, node: ts.ElementAccessExpression): Place {
  const span = frame.span(node);
  if (owner.kind === "refused") return NOWHERE;
  if (owner.kind === "record" && owner.isTuple) {
    if (isScalar(index) && index.expr.kind === "const")
      return fieldPlace(frame, owner, String(index.expr.value), node);
    frame.lowering.learned.noteAll(owner.origins, "array");
  }
  if (owner.kind !== "array" && owner.kind !== "view")
    throw frame.refusal(node.expression, diagnostics.mismatch("an array of integers", describe(owner)));
  return {
    get: (at) => elementOf(frame, owner, asInteger(at, span), node),
    set: (at, value, valueSpan) =>
      store(
        frame,
        owner.storage,
        indexIn(frame, owner, asInteger(at, span), span),
        asInteger(value, valueSpan),
        span,
      ),
  };
}

/** The place that `placeOf` gives for whichever alternative `owner` turns out to be. */
function placeIn(frame: Frame, owner: Value, span: Span, placeOf: (one: Value) => Place): Place {
  if (owner.kind !== "choice") return placeOf(owner);
  return {
    hasAccessor: alternativesOf(owner).some((one) => placeOf(one).hasAccessor),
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
  const owner = present(frame, lowerExpression(frame, node.expression), frame.span(node.expression));
  const span = frame.span(node);
  if (ts.isPropertyAccessExpression(node))
    return placeIn(frame, owner, span, (one) => memberPlace(frame, one, propertyKey(node.name), node));
  checkNumbered(frame, node);
  const index = lowerExpression(frame, node.argumentExpression);
  return { ...placeIn(frame, owner, span, (one) => elementPlace(frame, one, index, node)), index };
}
