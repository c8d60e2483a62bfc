/** Worst-case operation counts, from the loops' trip bounds, and the `@multiplierless` check. */
import { diagnostics, type Diagnostic } from "../diagnostics.js";
import type { Expr, Func, Program, Stmt } from "../ir.js";
import { allStatements, blocksOf, expressionsOf, operandsOf } from "../walk.js";
import { isPowerOfTwo } from "./outward.js";

/** Each count is Infinity if a loop on the way has no static bound. */
export interface Cost {
  /** Arithmetic, comparisons, loads and stores. */
  readonly operations: number;
  readonly multiplications: number;
  readonly divisions: number;
}

const FREE: Cost = { operations: 0, multiplications: 0, divisions: 0 };

function merged(costs: readonly Cost[], merge: (a: number, b: number) => number): Cost {
  const total = (key: keyof Cost): number => costs.reduce((sum, cost) => merge(sum, cost[key]), 0);
  return {
    operations: total("operations"),
    multiplications: total("multiplications"),
    divisions: total("divisions"),
  };
}

const sum = (costs: readonly Cost[]): Cost => merged(costs, (a, b) => a + b);
const repeat = (cost: Cost, times: number): Cost => merged([cost], (_, count) => count && count * times);

/** A product or quotient by a constant power of two is a shift. In an index, so is any constant stride. */
function kindOf(expr: Expr, inIndex: boolean): "multiplication" | "division" | undefined {
  if (expr.kind !== "op") return undefined;
  const isShift = (operand: Expr): boolean => operand.kind === "const" && isPowerOfTwo(operand.value);
  if (expr.op === "div" || expr.op === "rem") return isShift(expr.args[1]) ? undefined : "division";
  if (expr.op !== "mul" && expr.op !== "imul" && expr.op !== "mulShift") return undefined;
  const factors = expr.args.slice(0, 2);
  return factors.some((factor) => isShift(factor) || (inIndex && factor.kind === "const"))
    ? undefined
    : "multiplication";
}

/** Visits each part of the expressions that a statement evaluates, saying whether it is in an index. */
function visitParts(stmt: Stmt, visit: (expr: Expr, inIndex: boolean) => void): void {
  const walk = (expr: Expr, inIndex: boolean): void => {
    visit(expr, inIndex);
    for (const operand of operandsOf(expr))
      walk(operand, expr.kind === "load" || (inIndex && expr.kind === "op"));
  };
  for (const expr of expressionsOf(stmt)) walk(expr, stmt.kind === "store" && expr === stmt.index);
}

/** The worst case of each function, callees included. */
export function costsOf(program: Program): Map<Func, Cost> {
  const costs = new Map<Func, Cost>();
  const ofBlock = (block: readonly Stmt[]): Cost => sum(block.map(ofStatement));
  const ofStatement = (stmt: Stmt): Cost => {
    const parts = [{ ...FREE, operations: Number(stmt.kind === "store") }];
    visitParts(stmt, (expr, inIndex) => {
      const kind = kindOf(expr, inIndex);
      const operations = Number(expr.kind === "op" || expr.kind === "load");
      parts.push({
        operations,
        multiplications: Number(kind === "multiplication"),
        divisions: Number(kind === "division"),
      });
      if (expr.kind === "call") parts.push(costs.get(expr.callee)!);
    });
    const own = sum(parts);
    if (stmt.kind === "if")
      return sum([own, merged([ofBlock(stmt.then), ofBlock(stmt.otherwise)], Math.max)]);
    if (stmt.kind !== "loop") return sum([own, ...blocksOf(stmt).map(ofBlock)]);
    const pass = sum([own, ofBlock(stmt.body), ofBlock(stmt.update)]);
    return sum([
      ofBlock(stmt.init),
      own,
      repeat({ ...pass, operations: Math.max(1, pass.operations) }, stmt.trips!),
    ]);
  };
  for (const func of program.functions) costs.set(func, ofBlock(func.body));
  return costs;
}

export function checkMultiplierless(program: Program): Diagnostic[] {
  const found: Diagnostic[] = [];
  for (const tagged of program.functions.filter((func) => func.multiplierless)) {
    const reached = new Set([tagged]);
    for (const func of reached) {
      for (const stmt of allStatements(func.body)) {
        visitParts(stmt, (expr, inIndex) => {
          const kind = kindOf(expr, inIndex);
          if (kind) found.push({ ...diagnostics.multiplies(kind, tagged.name), span: expr.span, notes: [] });
          if (expr.kind === "call") reached.add(expr.callee);
        });
      }
    }
  }
  return found;
}
