/**
 * Whether a function that cannot be lowered might change the kernel's state. It is judged from its text, and from
 * that of the functions which it names, and any doubt counts as a change.
 */
import { ts } from "#ts-morph";
import { isAssigned, isTopLevel } from "../source/names.js";
import { unwrap } from "./expressions.js";
import type { Lowering } from "./lowering.js";

/** JavaScript's own methods that change the array that they are called on, or their first argument. */
const CHANGES_RECEIVER = /^(copyWithin|fill|pop|push|reverse|set\w*|shift|sort|splice|unshift)$/;
const CHANGES_ARGUMENT = /^(Object|Reflect|Atomics)$/;

const isMember = (node: ts.Node): node is ts.PropertyAccessExpression | ts.ElementAccessExpression =>
  ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);

const isCalled = (node: ts.Node): boolean =>
  ts.isCallExpression(node.parent) && node.parent.expression === node;

const isWithin = (node: ts.Node, outer: ts.Node): boolean => !!ts.findAncestor(node, (n) => n === outer);

function rootOf(node: ts.Expression): ts.Expression {
  const inner = unwrap(node);
  return isMember(inner) ? rootOf(inner.expression) : inner;
}

/** What a declaration that never changes was given. */
function fixedValueOf(declaration: ts.Node | undefined): ts.Node | undefined {
  if (!declaration || ts.isFunctionDeclaration(declaration)) return declaration;
  const isConst = ts.isVariableDeclaration(declaration) && declaration.parent.flags & ts.NodeFlags.Const;
  return isConst && declaration.initializer ? unwrap(declaration.initializer) : undefined;
}

class Effects {
  /** It assigns a variable that the device uses, or uses a captured local that could lead anywhere. */
  isOpen = false;
  /** It changes some array or object that it did not make itself. */
  changesObject = false;
  /** It names something that leads to what the device uses, or that might. */
  reachesState = false;
  private readonly seen = new Set<unknown>();
  private readonly lowering: Lowering;

  constructor(lowering: Lowering) {
    this.lowering = lowering;
  }

  visitFunction(func: ts.Node): void {
    if (this.seen.has(func)) return;
    this.seen.add(func);
    const visit = (node: ts.Node): void => {
      if (ts.isTypeNode(node)) return;
      if (ts.isIdentifier(node)) return this.visitName(node, func);
      if (node.kind === ts.SyntaxKind.ThisKeyword) this.reachesState = true;
      if (isMember(node)) this.visitMember(node, func);
      if (ts.isPropertyAccessExpression(node)) visit(node.expression);
      else ts.forEachChild(node, visit);
    };
    ts.forEachChild(func, visit);
  }

  private visitMember(node: ts.PropertyAccessExpression | ts.ElementAccessExpression, func: ts.Node): void {
    const root = rootOf(node);
    const method = isCalled(node) && ts.isPropertyAccessExpression(node) ? node.name.text : "";
    if (isCalled(node) && CHANGES_ARGUMENT.test(root.getText())) this.changesObject = true;
    if (!isAssigned(node) && !CHANGES_RECEIVER.test(method)) return;
    const declaration = ts.isIdentifier(root) ? this.lowering.sources.declarationOf(root) : undefined;
    const made = declaration && isWithin(declaration, func) ? fixedValueOf(declaration) : undefined;
    const isFresh = !!made && (ts.isNewExpression(made) || ts.isArrayLiteralExpression(made));
    if (!isFresh || root !== unwrap(node.expression)) this.changesObject = true;
  }

  private visitName(node: ts.Identifier, func: ts.Node): void {
    const { sources, instance, heap } = this.lowering;
    const declaration = sources.declarationOf(node);
    if (!declaration || isWithin(declaration, func)) return;
    if (isTopLevel(declaration)) {
      const { scope } = instance.run.modules.get(sources.moduleOf(node).path)!;
      if (isAssigned(node) && heap.used.has(scope, node.text)) this.isOpen = true;
      const { parent } = node;
      const isPath = ts.isPropertyAccessExpression(parent) && isCalled(parent);
      if (isPath) this.visitMethod(scope[node.text], parent.name.text);
      return this.visitValue(scope[node.text]);
    }
    const value = fixedValueOf(declaration);
    if (value && ts.isFunctionLike(value)) return this.visitFunction(value);
    this.reachesState = true;
    let path: ts.Node = node;
    while (isMember(path.parent) && path.parent.expression === path) path = path.parent;
    if (isCalled(path)) this.isOpen = true;
  }

  private visitMethod(owner: unknown, key: string): void {
    if (owner === Object(owner))
      this.visitValue(this.lowering.instance.declarations.property(owner as object, key)?.value);
  }

  private visitValue(value: unknown): void {
    if (value !== Object(value) || this.seen.has(value)) return;
    this.seen.add(value);
    const { instance, heap } = this.lowering;
    const { node } = instance.declarations.callable(value);
    if (node) this.visitFunction(node);
    if (heap.used.hasAny(value)) this.reachesState = true;
    if (ArrayBuffer.isView(value)) return;
    for (const [, part] of instance.declarations.partsOf(value as object)) this.visitValue(part);
  }
}

export function mayChangeState(lowering: Lowering, func: ts.Node): boolean {
  const effects = new Effects(lowering);
  effects.visitFunction(func);
  return effects.isOpen || (effects.changesObject && effects.reachesState);
}
