/** Rewrites every function of a design, and keeps its calls, commands and loop plans pointing at the copies. */
import type { Expr, Func, Loop, Stmt } from "../../compiler/ir.js";
import { mapOperands, rewritten } from "../../compiler/walk.js";
import type { Design } from "./design.js";
import type { LoopPlan } from "./loops.js";

export interface Rewrite {
  /** Sees each expression after its operands. */
  readonly expression?: (expr: Expr) => Expr;
  /** Sees each statement after its parts. The loops that it gives for a loop take over that one's plan. */
  readonly statement: (copy: Stmt, original: Stmt) => Stmt[];
}

export function transformed(design: Design, rewriteOf: (func: Func) => Rewrite): Design {
  const copies = new Map<Func, Func>();
  const loops = new Map<Loop, LoopPlan>();
  for (const func of design.functions) {
    const { expression = (expr: Expr): Expr => expr, statement } = rewriteOf(func);
    const change = (expr: Expr): Expr => {
      const copy = mapOperands(expr, change);
      return expression(
        copy.kind === "call" ? { ...copy, callee: copies.get(copy.callee) ?? copy.callee } : copy,
      );
    };
    const finish = (copy: Stmt, original: Stmt): Stmt[] => {
      const statements = statement(copy, original);
      for (const stmt of statements)
        if (stmt.kind === "loop") loops.set(stmt, design.loops.get(original as Loop)!);
      return statements;
    };
    copies.set(func, { ...func, body: rewritten(func.body, change, finish) });
  }
  return {
    ...design,
    loops,
    functions: [...copies.values()],
    inlined: design.inlined.map((func) => copies.get(func)!),
    commands: design.commands.map((command) => ({ ...command, func: copies.get(command.func)! })),
  };
}
