/** Declarations of locals. A name for an array, an object or a constant lives only at compile time. */
import { ts } from "#ts-morph";
import { diagnostics } from "../diagnostics.js";
import { exactly, fits } from "../range.js";
import { boundNames } from "../source/names.js";
import { lowerExpression } from "./expressions.js";
import type { Frame } from "./frame.js";
import { Holder } from "./holder.js";
import { itemOf, readMember } from "./places.js";
import { annotation, recordType, scalarType } from "./types.js";
import { asScalar, describe, isScalar, REFUSED, type Value } from "./values.js";

type Declaration = ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement;

function destructure(frame: Frame, pattern: ts.BindingPattern, owner: Value, isConst: boolean): void {
  pattern.elements.forEach((element, i) => {
    if (!ts.isBindingElement(element)) return;
    const key = element.propertyName ?? element.name;
    const isNamed = ts.isObjectBindingPattern(pattern);
    if ((isNamed && !ts.isIdentifier(key)) || element.dotDotDotToken || element.initializer)
      throw frame.refusal(
        element,
        diagnostics.unsupported("This destructuring", "Declare each value on its own."),
      );
    const part = (): Value =>
      isNamed ? readMember(frame, owner, key.getText(), element) : itemOf(frame, owner, i, element);
    declare(frame, element, frame.lowering.attempt(part, REFUSED), isConst);
  });
}

/** Binds a declaration's name to `value`, which is undefined for a bare `let x`. */
export function declare(frame: Frame, node: Declaration, value: Value | undefined, isConst: boolean): void {
  if (!ts.isIdentifier(node.name)) return destructure(frame, node.name, value ?? REFUSED, isConst);
  const { sources, origins, learned } = frame.lowering;
  const name = node.name.text;
  const typeNode = ts.isBindingElement(node) ? undefined : node.type;
  const declared = annotation(sources, typeNode);
  const span = frame.span(node.name);
  const isUnsetList = !value && (declared ? declared.isArray : !!recordType(sources, typeNode));
  if (!isConst && (isUnsetList || (learned.has(node, "pointed") && !(value && isScalar(value))))) {
    const holder = Holder.declare(frame, name, span, false);
    if (value) holder.put(frame, value, span);
    return frame.bind(node, holder);
  }
  if (value && !isScalar(value) && !(value.kind === "refused" && declared && !declared.isArray)) {
    if (value.kind === "void" || (declared && !declared.isArray))
      throw frame.refusal(node, diagnostics.mismatch("a value of its type", describe(value)));
    return frame.bind(node, value);
  }

  const type = scalarType(sources, typeNode, value?.kind);
  const expr = value && asScalar(value, type.boolean ? "boolean" : "integer", span);
  if (value && isConst && expr?.kind === "const" && fits(exactly(expr.value), type.bounds))
    return frame.bind(node, value);
  const scalar = frame.local(name, type, span);
  origins.set(scalar, { node, value: isConst ? expr : undefined });
  frame.emit({ kind: "let", scalar, value: expr, span });
  frame.bind(node, { kind: "variable", scalar, isConst });
}

export function isConstList(frame: Frame, list: ts.VariableDeclarationList): boolean {
  if (!(list.flags & ts.NodeFlags.BlockScoped))
    frame.lowering.report(frame.span(list), diagnostics.unsupported("var", "Use let or const."));
  if (list.flags & ts.NodeFlags.Using)
    frame.lowering.report(frame.span(list), diagnostics.unsupported("using", "Use let or const."));
  return (list.flags & ts.NodeFlags.Const) !== 0;
}

export function lowerDeclarations(frame: Frame, list: ts.VariableDeclarationList): void {
  const isConst = isConstList(frame, list);
  for (const node of list.declarations) {
    const value = node.initializer && lowerExpression(frame, node.initializer);
    const done = frame.lowering.attempt(() => (declare(frame, node, value, isConst), true), false);
    if (!done) for (const { parent } of boundNames(node.name)) frame.bind(parent, REFUSED);
  }
}
