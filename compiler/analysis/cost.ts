/** Worst-case operation counts, from the loops' trip bounds, and the `@multiplierless` check. */
import { diagnostics, type Diagnostic } from "../diagnostics.js";
import type { Expr, Func, Program, Stmt } from "../ir.js";
import { factorPairs, isSumOfProducts } from "../ops.js";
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

const isShift = (operand: Expr): boolean => operand.kind === "const" && isPowerOfTwo(operand.value);

/** The factors of each product that an operation forms, but for those that are shifts by a constant. */
export function productsOf(expr: Expr): (readonly Expr[])[] {
  if (expr.kind !== "op") return [];
  const { op, args } = expr;
  const isProduct = op === "mul" || op === "imul" || op === "mulShift";
  const products = isSumOfProducts(op) ? factorPairs(args) : isProduct ? [args.slice(0, 2)] : [];
  return products.filter((factors) => !factors.some(isShift));
}

/** In an index, a constant stride is addressing. */
const multiplicationsIn = (expr: Expr, inIndex: boolean): number =>
  productsOf(expr).filter((factors) => !inIndex || factors.every(({ kind }) => kind !== "const")).length;

/** A product or quotient by a constant power of two is a shift. In an index, so is any constant stride. */
export function kindOf(expr: Expr, inIndex: boolean): "multiplication" | "division" | undefined {
  if (expr.kind !== "op") return undefined;
  if (expr.op === "div" || expr.op === "rem") return isShift(expr.args[1]) ? undefined : "division";
  return multiplicationsIn(expr, inIndex) > 0 ? "multiplication" : undefined;
}

/** A sum of products has a multiplication for each term, an addition between each two, and a shift. */
function operationsIn(expr: Expr): number {
  if (expr.kind !== "op") return Number(expr.kind === "load");
  return isSumOfProducts(expr.op) ? expr.args.length - 1 : 1;
}

/** Visits each part of the expressions that a statement evaluates, saying whether it is in an index. */
export function visitParts(stmt: Stmt, visit: (expr: Expr, inIndex: boolean) => void): void {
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
  const ownCost = (stmt: Stmt): Cost => {
    const parts = [{ ...FREE, operations: Number(stmt.kind === "store") }];
    visitParts(stmt, (expr, inIndex) => {
      parts.push({
        operations: operationsIn(expr),
        multiplications: multiplicationsIn(expr, inIndex),
        divisions: Number(kindOf(expr, inIndex) === "division"),
      });
      if (expr.kind === "call") parts.push(costs.get(expr.callee)!);
    });
    return sum(parts);
  };
  const ofBlock = (block: readonly Stmt[], times: number): Cost =>
    sum(block.map((stmt) => ofStatement(stmt, times)));
  const ofStatement = (stmt: Stmt, times: number): Cost => {
    const own = repeat(ownCost(stmt), times);
    if (stmt.kind === "loop") {
      const passes = Math.min(stmt.passes!, times * stmt.trips!);
      const tests = repeat(sum([ownCost(stmt), { ...FREE, operations: 1 }]), passes);
      return sum([own, tests, ofBlock(stmt.init, times), ofBlock([...stmt.body, ...stmt.update], passes)]);
    }
    const blocks = blocksOf(stmt).map((block) => ofBlock(block, times));
    // Over many passes both branches may run, and their loops' totals already count only their own share.
    const isEither =
      stmt.kind === "if" && (times === 1 || !allStatements([stmt]).some(({ kind }) => kind === "loop"));
    return sum([own, isEither ? merged(blocks, Math.max) : sum(blocks)]);
  };
  for (const func of program.functions) costs.set(func, ofBlock(func.body, 1));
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
