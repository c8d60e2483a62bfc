/**
 * Marks that lead from live objects back to the source. A function is known by a mark in its own text, not by the name
 * that it is found under, so no decorator, patch or assignment can pass one function off as another.
 */
import { ts } from "#ts-morph";
import { HOOKS, type Insertion } from "./insertions.js";
import { idOf, isAmbient, propertyKey } from "./names.js";
import type { Module } from "./parse.js";

export type FunctionNode =
  | ts.FunctionDeclaration
  | ts.MethodDeclaration
  | ts.AccessorDeclaration
  | ts.ArrowFunction
  | ts.FunctionExpression;

const LAST_STATEMENT = /"shiftadd (\d+:\d+)";?\s*\}$/;

/** The id of the node that a live function was made from, if it was marked. */
export const markOn = (func: unknown): string | undefined =>
  typeof func === "function"
    ? LAST_STATEMENT.exec(Function.prototype.toString.call(func).slice(-200))?.[1]
    : undefined;

function isFunctionNode(node: ts.Node): node is FunctionNode {
  return ts.isFunctionLike(node) && !ts.isConstructorDeclaration(node) && !!(node as FunctionNode).body;
}

/** Whether code says `this` or `super`, in its arrow functions too. */
export function usesThis(code: ts.Node): boolean {
  const search = (node: ts.Node): boolean =>
    node.kind === ts.SyntaxKind.ThisKeyword ||
    node.kind === ts.SyntaxKind.SuperKeyword ||
    ((ts.isArrowFunction(node) || !ts.isFunctionLike(node)) && !!ts.forEachChild(node, search));
  return !!ts.forEachChild(code, search);
}

/** A static block that reports a class, with a test for each #private member and a way to read it. */
function reportOf(node: ts.ClassLikeDeclaration): Insertion {
  const names = node.members.flatMap(({ name }) => (name && ts.isPrivateIdentifier(name) ? [name] : []));
  const members = new Set(
    names.map((name) => `["${propertyKey(name)}", (o) => ${name.text} in o, (o) => o.${name.text}]`),
  );
  return {
    at: node.members.pos,
    text: `static { ${HOOKS}.class(this, "${idOf(node)}", [${[...members]}]); }`,
  };
}

/** The only marks that the Node reference has: those that let its state be read. */
export function privateMarks({ ast }: Module): Insertion[] {
  const found: Insertion[] = [];
  const visit = (node: ts.Node): void => {
    if (isAmbient(node)) return;
    if (ts.isClassLike(node) && node.members.some(({ name }) => name && ts.isPrivateIdentifier(name)))
      found.push(reportOf(node));
    ts.forEachChild(node, visit);
  };
  if (ast.text.includes("#")) visit(ast);
  return found;
}

/** `f` in `f.bind(…)`. */
function isBeingBound(node: ts.Node): boolean {
  const { parent } = node;
  if (!ts.isPropertyAccessExpression(parent) || parent.name.text !== "bind") return false;
  const isCalled = ts.isCallExpression(parent.parent) && parent.parent.expression === parent;
  const isPlain = !ts.isOptionalChain(parent) && node.kind !== ts.SyntaxKind.SuperKeyword;
  return parent.expression === node && isCalled && isPlain;
}

/** Every mark, for the run that the compiler reads. `marked` gains each node that has one, by its id. */
export function allMarks({ ast }: Module, marked: Map<string, ts.Node>): Insertion[] {
  const found: Insertion[] = [];
  const visit = (node: ts.Node): void => {
    if (isAmbient(node)) return;
    const closers: Insertion[] = [];
    const wrap = (part: ts.Node, before: string, after: string): void => {
      found.push({ at: part.getStart(ast), text: before });
      closers.unshift({ at: part.end, text: after });
    };
    if (isBeingBound(node)) wrap(node, ` ${HOOKS}.binder(`, ")");
    if (ts.isArrowFunction(node) && usesThis(node)) wrap(node, ` ${HOOKS}.arrow(`, ", () => this)");
    if (ts.isClassLike(node)) found.push(reportOf(node));
    if (isFunctionNode(node)) {
      const body = node.body!;
      const mark = `;"shiftadd ${idOf(node)}"`;
      if (ts.isBlock(body)) closers.unshift({ at: body.end - 1, text: mark });
      else wrap(body, "{ return (", `)${mark} }`);
    }
    if (ts.isClassLike(node) || isFunctionNode(node)) marked.set(idOf(node), node);
    ts.forEachChild(node, visit);
    found.push(...closers);
  };
  ast.statements.forEach(visit);
  return found;
}
