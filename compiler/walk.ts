/** Traversals of the IR, and small questions about it. None of them enters a callee. */
import type { Cell, Expr, Func, Scalar, Stmt, Storage } from "./ir.js";

export function isStorage(cell: Cell): cell is Storage {
  return "length" in cell;
}

export const scalarParams = (func: Func): Scalar[] => func.params.filter((p): p is Scalar => !isStorage(p));

const sizes = new WeakMap<Expr, number>();
const NONE: readonly never[] = [];

export function operandsOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "op":
    case "call":
      return expr.args;
    case "load":
      return [expr.index];
    case "const":
    case "read":
    case "same":
    case "unknown":
      return NONE;
  }
}

/** The expressions that a statement evaluates itself. */
export function expressionsOf(stmt: Stmt): readonly Expr[] {
  switch (stmt.kind) {
    case "store":
      return [stmt.index, stmt.value];
    case "invoke":
      return [stmt.call];
    case "if":
    case "loop":
      return [stmt.test];
    case "let":
    case "assign":
    case "switch":
    case "return":
    case "expect":
      return stmt.value ? [stmt.value] : NONE;
    case "block":
    case "break":
    case "continue":
    case "comment":
      return NONE;
  }
}

export function blocksOf(stmt: Stmt): readonly Stmt[][] {
  if (stmt.kind === "if") return [stmt.then, stmt.otherwise];
  if (stmt.kind === "loop") return [stmt.init, stmt.body, stmt.update];
  if (stmt.kind === "switch") return stmt.cases.map((c) => c.body);
  return stmt.kind === "block" ? [stmt.body] : NONE;
}

/** The cell that a statement writes itself. */
export function targetOf(stmt: Stmt): Cell | undefined {
  if (stmt.kind === "let" || stmt.kind === "assign") return stmt.scalar;
  if (stmt.kind === "store") return stmt.array;
  return stmt.kind === "invoke" ? stmt.result : undefined;
}

/** The cell that an expression reads itself. */
export function sourceOf(expr: Expr): Cell | undefined {
  if (expr.kind === "read") return expr.scalar;
  return expr.kind === "load" ? expr.array : undefined;
}

/** Every statement of a block, nested ones included, in source order. */
export function allStatements(block: readonly Stmt[], into: Stmt[] = []): Stmt[] {
  for (const stmt of block) {
    into.push(stmt);
    for (const inner of blocksOf(stmt)) allStatements(inner, into);
  }
  return into;
}

/** An expression and everything under it. */
export function subexpressions(expr: Expr, into: Expr[] = []): Expr[] {
  into.push(expr);
  for (const operand of operandsOf(expr)) subexpressions(operand, into);
  return into;
}

/** Every expression of a block, nested ones included. */
export function allExpressions(block: readonly Stmt[]): Expr[] {
  const found: Expr[] = [];
  for (const stmt of allStatements(block)) for (const e of expressionsOf(stmt)) subexpressions(e, found);
  return found;
}

/** The functions that a block calls itself, each once. */
export function calledIn(block: readonly Stmt[]): Func[] {
  return [...new Set(allExpressions(block).flatMap((expr) => (expr.kind === "call" ? [expr.callee] : [])))];
}

export function mentions(expr: Expr, cell: Cell): boolean {
  return sourceOf(expr) === cell || operandsOf(expr).some((operand) => mentions(operand, cell));
}

/** A copy of `expr` with each operand replaced. */
export function mapOperands(expr: Expr, change: (operand: Expr) => Expr): Expr {
  if (expr.kind === "load") return { ...expr, index: change(expr.index) };
  return expr.kind === "op" || expr.kind === "call" ? { ...expr, args: expr.args.map(change) } : expr;
}

/** A copy of a block. `finish` sees each statement after its parts have been changed, and beside its original. */
export function rewritten(
  block: readonly Stmt[],
  change: (expr: Expr) => Expr,
  finish: (copy: Stmt, original: Stmt) => Stmt[] = (copy) => [copy],
): Stmt[] {
  const inner = (statements: readonly Stmt[]): Stmt[] => rewritten(statements, change, finish);
  const copy = (stmt: Stmt): Stmt => {
    switch (stmt.kind) {
      case "let":
      case "return":
        return { ...stmt, value: stmt.value && change(stmt.value) };
      case "assign":
        return { ...stmt, value: change(stmt.value) };
      case "store":
        return { ...stmt, index: change(stmt.index), value: change(stmt.value) };
      case "invoke":
        return { ...stmt, call: change(stmt.call) as typeof stmt.call };
      case "if":
        return { ...stmt, test: change(stmt.test), then: inner(stmt.then), otherwise: inner(stmt.otherwise) };
      case "loop":
        return {
          ...stmt,
          init: inner(stmt.init),
          test: change(stmt.test),
          body: inner(stmt.body),
          update: inner(stmt.update),
        };
      case "switch":
        return {
          ...stmt,
          value: change(stmt.value),
          cases: stmt.cases.map(({ value, body }) => ({ value, body: inner(body) })),
        };
      case "block":
        return { ...stmt, body: inner(stmt.body) };
      case "expect":
        return { ...stmt, value: change(stmt.value) };
      case "break":
      case "continue":
      case "comment":
        return { ...stmt };
    }
  };
  return block.flatMap((stmt) => finish(copy(stmt), stmt));
}

/** How many nodes an expression has, a shared one counting each time. */
export function sizeOf(expr: Expr): number {
  if (!sizes.has(expr))
    sizes.set(
      expr,
      operandsOf(expr).reduce((sum, operand) => sum + sizeOf(operand), 1),
    );
  return sizes.get(expr)!;
}

/** A text that two expressions share exactly when they compute the same thing from the same cells. */
export function structureOf(expr: Expr): string {
  if (expr.kind === "const") return String(expr.value);
  if (expr.kind === "unknown") return `?${expr.span.start}`;
  if (expr.kind === "same") return `same(#${expr.arrays[0].id},#${expr.arrays[1].id})`;
  const operands = operandsOf(expr).map(structureOf).join();
  if (expr.kind === "op") return `${expr.op}(${operands})`;
  return `#${expr.kind === "call" ? expr.callee.result?.id : sourceOf(expr)?.id}[${operands}]`;
}

/** Whether control can never run off the end of the block. */
export function endsInJump(block: readonly Stmt[]): boolean {
  const last = block.findLast((stmt) => stmt.kind !== "comment");
  if (last?.kind === "if") return endsInJump(last.then) && endsInJump(last.otherwise);
  return last?.kind === "return" || last?.kind === "break" || last?.kind === "continue";
}
