/** Removes locals that nothing needs, and functions and tables that nothing uses. State always stays. */
import type { Cell, Func, Program, Stmt } from "../ir.js";
import { allExpressions, allStatements, expressionsOf, sourceOf, subexpressions, targetOf } from "../walk.js";

const isPrivate = (cell: Cell | undefined): cell is Cell =>
  cell?.kind === "local" || cell?.kind === "parameter";

/** The cells that feed anything other than an unneeded local. */
function neededCells(body: readonly Stmt[]): Set<Cell> {
  const feeds = new Map<Cell, Cell[]>();
  const needed = new Set<Cell>();
  for (const stmt of allStatements(body)) {
    const reads = expressionsOf(stmt).flatMap((expr) =>
      subexpressions(expr).flatMap((part) => sourceOf(part) ?? []),
    );
    const target = stmt.kind === "invoke" ? undefined : targetOf(stmt);
    if (isPrivate(target)) feeds.set(target, [...(feeds.get(target) ?? []), ...reads]);
    else for (const cell of reads) needed.add(cell);
  }
  for (const cell of needed) for (const source of feeds.get(cell) ?? []) needed.add(source);
  return needed;
}

const isEmptyBlock = (block: readonly Stmt[]): boolean => block.every((stmt) => stmt.kind === "comment");

function pruneBlock(block: readonly Stmt[], needed: ReadonlySet<Cell>): Stmt[] {
  const prune = (inner: readonly Stmt[]): Stmt[] => pruneBlock(inner, needed);
  return block.flatMap((stmt): Stmt[] => {
    switch (stmt.kind) {
      case "let":
      case "assign":
        if (stmt.kind === "assign" && stmt.value.kind === "read" && stmt.value.scalar === stmt.scalar)
          return [];
        return isPrivate(stmt.scalar) && !needed.has(stmt.scalar) ? [] : [stmt];
      case "invoke":
        if (stmt.result && needed.has(stmt.result)) return [stmt];
        return stmt.call.callee.pure ? [] : [{ ...stmt, result: undefined }];
      case "if": {
        const [then, otherwise] = [prune(stmt.then), prune(stmt.otherwise)];
        return isEmptyBlock(then) && isEmptyBlock(otherwise) ? [] : [{ ...stmt, then, otherwise }];
      }
      case "loop":
        return [{ ...stmt, init: prune(stmt.init), body: prune(stmt.body), update: prune(stmt.update) }];
      case "switch":
        return [{ ...stmt, cases: stmt.cases.map(({ value, body }) => ({ value, body: prune(body) })) }];
      case "block":
        return [{ ...stmt, body: prune(stmt.body) }];
      case "store":
      case "return":
      case "expect":
      case "break":
      case "continue":
      case "comment":
        return [stmt];
    }
  });
}

function pruneFunction(func: Func): void {
  // Dropping an empty `if` can free the locals that it tested, so repeat until nothing goes.
  for (let size = Infinity; allStatements(func.body).length < size;) {
    size = allStatements(func.body).length;
    func.body = pruneBlock(func.body, neededCells(func.body));
  }
}

export function prune(program: Program): void {
  const used = new Set<Func | Cell>(program.entries.map((entry) => entry.func));
  for (const func of program.functions.toReversed()) {
    if (!used.has(func)) continue;
    pruneFunction(func);
    for (const expr of allExpressions(func.body)) {
      if (expr.kind === "call") for (const each of [expr.callee, ...expr.callee.params]) used.add(each);
      if (expr.kind === "load") used.add(expr.array);
    }
    const stored = new Set(allStatements(func.body).map(targetOf));
    func.scratch &&= func.scratch.filter((array) => used.has(array) || stored.has(array));
  }
  program.functions = program.functions.filter((func) => used.has(func));
  program.tables = program.tables.filter((table) => used.has(table));
}
