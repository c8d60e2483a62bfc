/** What an identifier stands for. The checker finds its declaration, so scopes are TypeScript's own. */
import { ts } from "#ts-morph";
import { diagnostics } from "../diagnostics.js";
import type { FunctionNode } from "../source/declarations.js";
import type { Binding, Frame } from "./frame.js";
import { readMember } from "./places.js";
import { isScalar, readScalar, staticValue, type StaticValue, type Value } from "./values.js";

/** A local of the function being lowered, or else a property of the module's scope or of JavaScript's globals. */
export type Resolved = { readonly binding: Binding } | { readonly holder: StaticValue };

const isTopLevel = (declaration: ts.Node): boolean =>
  ts.isSourceFile(
    ts.findAncestor(
      declaration,
      (node) => ts.isStatement(node) || ts.isExpression(node) || ts.isClassElement(node),
    )!.parent,
  );

export function resolveName(frame: Frame, node: ts.Identifier): Resolved {
  const { lowering } = frame;
  const { sources, instance } = lowering;
  const declaration = sources.declarationOf(node);
  const binding = declaration && frame.lookup(declaration);
  if (binding) return { binding };

  const owner = declaration && ts.findAncestor(declaration.parent, ts.isFunctionLike);
  if (!declaration || (!owner && isTopLevel(declaration))) {
    const { path } = sources.moduleOf(node);
    const holder = declaration ? instance.run.modules.get(path)!.scope : globalThis;
    if (node.text in holder) return { holder: staticValue(holder, { module: path, keys: [] }) };
    if (!declaration) throw frame.refusal(node, diagnostics.unknownName(node.text));
    throw frame.refusal(
      node,
      diagnostics.unsupported("A namespace", "Use a module of its own, or an object."),
    );
  }
  // Device code can assign no function, so an inner one is what it was declared as.
  if (ts.isFunctionDeclaration(declaration) && lowering.callStack.includes(owner as FunctionNode))
    return { binding: staticValue(instance.declarations.standIn(declaration)) };
  if (owner !== frame.node) {
    lowering.capturesLocals = true;
    throw frame.refusal(node, diagnostics.captured(node.text));
  }
  // Its declaration is further down, or in another clause of a switch, which may not have run.
  throw frame.refusal(node, diagnostics.unknownName(node.text));
}

export function readName(frame: Frame, node: ts.Identifier): Value {
  const resolved = resolveName(frame, node);
  if ("holder" in resolved) return readMember(frame, resolved.holder, node.text, node);
  const { binding } = resolved;
  const span = frame.span(node);
  if (binding.kind === "variable") return readScalar(binding.scalar, span);
  return isScalar(binding) ? { ...binding, expr: { ...binding.expr, span } } : binding;
}
