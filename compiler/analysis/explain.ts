/** Turns the analysis's failures into diagnostics that say where each interval came from. */
import type { Diagnostic } from "../diagnostics.js";
import type { Cell, Expr, Program, Span } from "../ir.js";
import { locate } from "../locate.js";
import { formatRange, type Range } from "../range.js";
import { allStatements, expressionsOf, isStorage, sourceOf, subexpressions, targetOf } from "../walk.js";
import type { Failure } from "./analysis.js";

const MOST_NOTES = 4;

interface Provenance {
  readonly writes: Map<Cell, Span[]>;
  /** Cells whose value depends on source that was already refused. */
  readonly tainted: Set<Cell>;
}

function isTainted(expr: Expr, tainted: ReadonlySet<Cell>): boolean {
  return subexpressions(expr).some((part) => {
    const cell = part.kind === "call" ? part.callee.result : sourceOf(part);
    return part.kind === "unknown" || (!!cell && tainted.has(cell));
  });
}

function trace(program: Program): Provenance {
  const found: Provenance = { writes: new Map(), tainted: new Set() };
  for (const func of program.functions) {
    for (const stmt of allStatements(func.body)) {
      const target = stmt.kind === "return" ? func.result : targetOf(stmt);
      const isSpoilt = expressionsOf(stmt).some((expr) => isTainted(expr, found.tainted));
      if (target) found.writes.set(target, [...(found.writes.get(target) ?? []), stmt.span]);
      if (target && isSpoilt) found.tainted.add(target);
      // A refused condition guards nothing, so all that it would have bounded is in doubt.
      if ("test" in stmt && isSpoilt)
        for (const part of subexpressions(stmt.test)) if (sourceOf(part)) found.tainted.add(sourceOf(part)!);
    }
  }
  return found;
}

function origin(cell: Cell, writes: readonly Span[], here: Span): string {
  const line = (span: Span): string => {
    const at = locate(span);
    return span.source === here.source ? `line ${at.line}` : `${at.file}:${at.line}`;
  };
  if (cell.kind === "table") return `from the table's values, ${line(cell.span)}`;
  if (cell.kind === "length") return "as far as contracts bound it";
  const parts = cell.type.name === "number" ? [] : [`declared ${cell.type.name} on ${line(cell.span)}`];
  if (cell.kind === "parameter" && parts.length === 0) parts.push("from what its callers pass");
  const places = [...new Set(writes.map(line))].slice(0, MOST_NOTES);
  if (places.length > 0 && cell.kind !== "argument") parts.push(`set on ${places.join(", ")}`);
  return parts.join("; ");
}

function notesFor({ parts, span }: Failure, { writes }: Provenance): string[] {
  const note = (part: Expr, range: Range): string[] => {
    const cell = part.kind === "call" ? part.callee.result : sourceOf(part);
    if (!cell) return [];
    const subject =
      part.kind === "call" ? `${cell.name}()` : isStorage(cell) ? `an element of ${cell.name}` : cell.name;
    return [`${subject} can be ${formatRange(range)} here: ${origin(cell, writes.get(cell) ?? [], span)}`];
  };
  return [...new Set([...parts].flatMap(([part, range]) => note(part, range)))].slice(0, MOST_NOTES);
}

const encloses = (outer: Span, inner: Span): boolean =>
  outer.source === inner.source &&
  outer.start <= inner.start &&
  outer.end >= inner.end &&
  outer.end - outer.start > inner.end - inner.start;

/** A failure that only follows from one inside it, or from refused source, is left out. */
export function explain(program: Program, failures: readonly Failure[]): Diagnostic[] {
  if (failures.length === 0) return [];
  const provenance = trace(program);
  const diagnostics = failures
    .filter(({ expr }) => !expr || !isTainted(expr, provenance.tainted))
    .map((failure): Diagnostic => ({
      ...failure.problem(failure.found),
      span: failure.span,
      notes: notesFor(failure, provenance),
    }));
  return diagnostics.filter(
    (outer) =>
      outer.code === "SA303" ||
      !diagnostics.some((inner) => inner.code === "SA301" && encloses(outer.span, inner.span)),
  );
}
