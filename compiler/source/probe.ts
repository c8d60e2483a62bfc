/** Watches the values of chosen expressions while a kernel runs in Node. */
import { ts } from "#ts-morph";
import type { SourceText } from "../ir.js";
import { PROBE, type Instrument } from "./run.js";

export interface Site {
  readonly source: SourceText;
  readonly start: number;
  readonly end: number;
  /** Watch the expression's first argument or left operand, not its result. */
  readonly operand?: boolean;
}

const firstOperand = (node: ts.Node): ts.Node | undefined =>
  ts.isCallExpression(node) ? node.arguments[0] : ts.isBinaryExpression(node) ? node.left : undefined;

/** Calls `observe` with a site's index and its value, each time that it is evaluated. */
export function probe(sites: readonly Site[], observe: (site: number, value: number) => void): Instrument {
  const transform: Instrument["transform"] = (module) => (context) => (file) => {
    const watched = new Map<string, number[]>();
    sites.forEach(({ source, start, end }, i) => {
      if (source.path === module.path)
        watched.set(`${start}:${end}`, [...(watched.get(`${start}:${end}`) ?? []), i]);
    });
    const visit = (node: ts.Node, fromParent: readonly number[]): ts.Node => {
      const isValue = ts.isExpression(node) && !(ts.isBinaryExpression(node.parent) && isAssigned(node));
      const own = (isValue && watched.get(`${node.getStart(file)}:${node.end}`)) || [];
      const inner = own.filter((i) => sites[i].operand);
      const visited = ts.visitEachChild(
        node,
        (child) => visit(child, child === firstOperand(node) ? inner : []),
        context,
      );
      const { factory } = ts;
      const wrap = (value: ts.Node, i: number): ts.Node =>
        factory.createCallExpression(factory.createIdentifier(PROBE), undefined, [
          factory.createNumericLiteral(i),
          value as ts.Expression,
        ]);
      return [...own.filter((i) => !sites[i].operand), ...(isValue ? fromParent : [])].reduce(wrap, visited);
    };
    return ts.visitEachChild(file, (statement) => visit(statement, []), context);
  };
  return { transform, hooks: (site: number, value: number) => (observe(site, value), value) };
}

function isAssigned(node: ts.Node): boolean {
  const { left, operatorToken } = node.parent as ts.BinaryExpression;
  return (
    left === node &&
    operatorToken.kind >= ts.SyntaxKind.FirstAssignment &&
    operatorToken.kind <= ts.SyntaxKind.LastAssignment
  );
}
