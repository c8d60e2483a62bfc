/** Traversals of the IR, and small questions about it. None of them enters a callee. */
import type { Cell, Expr, Func, Scalar, Stmt, Storage } from "./ir.js";

export function isStorage(cell: Cell): cell is Storage {
  return "length" in cell;
}

export const scalarParams = (func: Func): Scalar[] => func.params.filter((p): p is Scalar => !isStorage(p));

export function operandsOf(expr: Expr): readonly Expr[] {
  if (expr.kind === "op" || expr.kind === "call") return expr.args;
  return expr.kind === "load" ? [expr.index] : [];
}

/** The expressions that a statement evaluates itself. */
export function expressionsOf(stmt: Stmt): readonly Expr[] {
  if (stmt.kind === "store") return [stmt.index, stmt.value];
  if (stmt.kind === "invoke") return [stmt.call];
  if ("test" in stmt) return [stmt.test];
  return "value" in stmt && stmt.value ? [stmt.value] : [];
}

export function blocksOf(stmt: Stmt): readonly Stmt[][] {
  if (stmt.kind === "if") return [stmt.then, stmt.otherwise];
  if (stmt.kind === "loop") return [stmt.init, stmt.body, stmt.update];
  if (stmt.kind === "switch") return stmt.cases.map((c) => c.body);
  return stmt.kind === "block" ? [stmt.body] : [];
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

export function mentions(expr: Expr, cell: Cell): boolean {
  return sourceOf(expr) === cell || operandsOf(expr).some((operand) => mentions(operand, cell));
}

/** A copy of `expr` with each operand replaced. */
export function mapOperands(expr: Expr, change: (operand: Expr) => Expr): Expr {
  if (expr.kind === "load") return { ...expr, index: change(expr.index) };
  return expr.kind === "op" || expr.kind === "call" ? { ...expr, args: expr.args.map(change) } : expr;
}

/** A text that two expressions share exactly when they compute the same thing from the same cells. */
export function structureOf(expr: Expr): string {
  if (expr.kind === "const") return String(expr.value);
  if (expr.kind === "unknown") return `?${expr.span.start}`;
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
