/** Watches the values of chosen expressions while a kernel runs in Node. */
import { ts } from "#ts-morph";
import type { SourceText } from "../ir.js";
import { HOOKS, type Insertion } from "./insertions.js";
import { isAssigned } from "./names.js";
import type { Module } from "./parse.js";
import type { Instrument } from "./run.js";

export interface Site {
  readonly source: SourceText;
  readonly start: number;
  readonly end: number;
  /** Watch the expression's first argument or left operand, not its result. */
  readonly operand?: boolean;
}

const firstOperand = (node: ts.Node): ts.Node | undefined =>
  ts.isCallExpression(node) ? node.arguments[0] : ts.isBinaryExpression(node) ? node.left : undefined;

function insertionsFor({ path, ast }: Module, sites: readonly Site[]): Insertion[] {
  const watched = new Map<string, number[]>();
  sites.forEach(({ source, start, end }, i) => {
    if (source.path === path) watched.set(`${start}:${end}`, [...(watched.get(`${start}:${end}`) ?? []), i]);
  });
  const found: Insertion[] = [];
  const visit = (node: ts.Node, fromParent: readonly number[]): void => {
    const isValue = ts.isExpression(node) && !isAssigned(node);
    const at = node.getStart(ast);
    const own = (isValue && watched.get(`${at}:${node.end}`)) || [];
    const inner = own.filter((i) => sites[i].operand);
    const around = [...(isValue ? fromParent : []), ...own.filter((i) => !sites[i].operand)];
    // The inner brackets keep a comma expression one argument.
    for (const i of around) found.push({ at, text: ` ${HOOKS}.observe(${i}, (` });
    ts.forEachChild(node, (child) => visit(child, child === firstOperand(node) ? inner : []));
    if (around.length > 0) found.push({ at: node.end, text: "))".repeat(around.length) });
  };
  if (watched.size > 0) for (const statement of ast.statements) visit(statement, []);
  return found;
}

/** Calls `observe` with a site's index and its value, each time that it is evaluated. */
export function probe(sites: readonly Site[], observe: (site: number, value: number) => void): Instrument {
  return {
    insertions: (module) => insertionsFor(module, sites),
    observe: (site, value) => (observe(site, value), value),
  };
}
