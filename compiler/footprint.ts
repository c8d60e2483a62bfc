/** Which cells a piece of code reads and writes, through its callees too. */
import type { Cell, Expr, Func, Stmt } from "./ir.js";
import { allStatements, expressionsOf, isStorage, sourceOf, subexpressions, targetOf } from "./walk.js";

export interface Footprint {
  readonly reads: Set<Cell>;
  readonly writes: Set<Cell>;
}

const ofFunctions = new WeakMap<Stmt[], Footprint>();

/** Whether a cell outlives the call that touches it. */
const isShared = (cell: Cell): boolean => cell.kind !== "local" && cell.kind !== "parameter";

function addRead(into: Footprint, cell: Cell): void {
  into.reads.add(cell);
  if (isStorage(cell) && typeof cell.length !== "number") into.reads.add(cell.length);
}

export function footprintOfExpression(
  expr: Expr,
  into: Footprint = { reads: new Set(), writes: new Set() },
): Footprint {
  for (const part of subexpressions(expr)) {
    const cell = sourceOf(part);
    if (cell) addRead(into, cell);
    if (part.kind === "same" && part.arrays[1].kind === "state") addRead(into, part.arrays[1]);
    if (part.kind !== "call") continue;
    const { reads, writes } = footprintOfFunction(part.callee);
    reads.forEach((read) => into.reads.add(read));
    writes.forEach((written) => into.writes.add(written));
  }
  return into;
}

export function footprintOf(block: readonly Stmt[]): Footprint {
  const footprint: Footprint = { reads: new Set(), writes: new Set() };
  for (const stmt of allStatements(block)) {
    for (const expr of expressionsOf(stmt)) footprintOfExpression(expr, footprint);
    const target = targetOf(stmt);
    if (target) footprint.writes.add(target);
    if (stmt.kind === "store" && typeof stmt.array.length !== "number")
      footprint.reads.add(stmt.array.length);
  }
  return footprint;
}

/** What a caller can see of a function: its locals, parameters and stack are left out. */
export function footprintOfFunction(func: Func): Footprint {
  let footprint = ofFunctions.get(func.body);
  if (!footprint) {
    const { reads, writes } = footprintOf(func.body);
    for (const own of func.scratch ?? []) for (const cells of [reads, writes]) cells.delete(own);
    footprint = {
      reads: new Set([...reads].filter(isShared)),
      writes: new Set([...writes].filter(isShared)),
    };
    ofFunctions.set(func.body, footprint);
  }
  return footprint;
}

/** Two arguments of the same type may start at the same element. Nothing else that is written overlaps. */
export function mayAlias(a: Cell, b: Cell): boolean {
  return a === b || (a.kind === "argument" && b.kind === "argument" && a.type.name === b.type.name);
}

/** Whether writing `writes` can change the value of `expr`. */
export function isDisturbed(expr: Expr, writes: ReadonlySet<Cell>): boolean {
  if (writes.size === 0) return false;
  return [...footprintOfExpression(expr).reads].some(
    (read) => writes.has(read) || (read.kind === "argument" && [...writes].some((w) => mayAlias(read, w))),
  );
}
