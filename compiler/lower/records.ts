/** Records and tuples. Each is only a name for some locals, so none is ever in memory. */
import { ts } from "#ts-morph";
import { diagnostics } from "../diagnostics.js";
import { lowerExpression } from "./expressions.js";
import type { Frame } from "./frame.js";
import { readName } from "./names.js";
import { arrayOf } from "./scratch.js";
import { BOOL, NUMBER } from "./types.js";
import { describe, isScalar, readScalar, type Field, type RecordValue, type Value } from "./values.js";

/** `value` as it is now, in a variable of its own if code assigns the record's fields. */
function fieldFor(frame: Frame, key: string, value: Value, literal: ts.Node): Field {
  if (value.kind === "void")
    throw frame.refusal(literal, diagnostics.mismatch("a value in each field", describe(value)));
  if (!isScalar(value)) return value;
  const name = /^\d/.test(key) ? `item${key}` : key;
  if (!frame.lowering.learned.has(literal, "changed"))
    return { ...value, expr: frame.stable(value.expr, name, value.kind) };
  const span = frame.span(literal);
  const scalar = frame.local(name, value.kind === "boolean" ? BOOL : NUMBER, span);
  frame.emit({ kind: "let", scalar, value: value.expr, span });
  return { kind: "variable", scalar, isConst: false };
}

export function lowerRecord(frame: Frame, node: ts.ObjectLiteralExpression): Value {
  const fields = new Map<string, Field>();
  for (const property of node.properties) {
    if (ts.isSpreadAssignment(property)) {
      const source = lowerExpression(frame, property.expression);
      if (source.kind === "refused") return source;
      if (source.kind !== "record")
        throw frame.refusal(property, diagnostics.mismatch("a record", describe(source)));
      for (const key of source.fields.keys())
        fields.set(key, fieldFor(frame, key, readField(frame, source, key, property), node));
      continue;
    }
    const { name } = property;
    const isPlain = ts.isPropertyAssignment(property) || ts.isShorthandPropertyAssignment(property);
    if (!isPlain || !ts.isIdentifier(name) || name.text === "__proto__")
      throw frame.refusal(
        property,
        diagnostics.unsupported("This member", "Write each field as name: value."),
      );
    const value = ts.isPropertyAssignment(property)
      ? lowerExpression(frame, property.initializer)
      : readName(frame, name);
    fields.set(name.text, fieldFor(frame, name.text, value, node));
  }
  return { kind: "record", isTuple: false, fields, origins: [node], born: frame.lowering.nextId() };
}

/** A tuple, unless an earlier round saw it used as an array of integers. */
export function lowerList(frame: Frame, node: ts.ArrayLiteralExpression): Value {
  const fields = new Map(
    node.elements.map((element, i) => [
      String(i),
      fieldFor(frame, String(i), lowerExpression(frame, element), node),
    ]),
  );
  const tuple: RecordValue = {
    kind: "record",
    isTuple: true,
    fields,
    origins: [node],
    born: frame.lowering.nextId(),
  };
  const elements = fieldsOf(frame, tuple, node);
  const isArray =
    frame.lowering.learned.has(node, "array") && elements.every(({ kind }) => kind === "integer");
  return isArray ? arrayOf(frame, NUMBER, elements, node) : tuple;
}

export function readField(frame: Frame, record: RecordValue, key: string, node: ts.Node): Value {
  const span = frame.span(node);
  const field = record.fields.get(key);
  if (!field && record.isTuple && key === "length")
    return { kind: "integer", expr: { kind: "const", value: record.fields.size, span } };
  if (!field) throw frame.refusal(node, diagnostics.noField(key, [...record.fields.keys()]));
  if (field.kind === "variable") return readScalar(field.scalar, span);
  return isScalar(field) ? { ...field, expr: { ...field.expr, span } } : field;
}

export const fieldsOf = (frame: Frame, record: RecordValue, node: ts.Node): Value[] =>
  [...record.fields.keys()].map((key) => readField(frame, record, key, node));

/** Whether it is a tuple that should be an array where its index varies. */
export const isOfIntegers = (frame: Frame, record: RecordValue, node: ts.Node): boolean =>
  record.isTuple && fieldsOf(frame, record, node).every(({ kind }) => kind === "integer");
