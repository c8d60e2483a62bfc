/**
 * A field that is wide only inside a call, as one that is added to and then clamped, is worked on in a local. It is then
 * stored at the width that it has between calls.
 */
import { footprintOfFunction } from "../footprint.js";
import type { Expr, Func, Program, Scalar, Stmt } from "../ir.js";
import type { Range } from "../range.js";
import { allStatements, calledIn, endsInJump, mapOperands, rewritten, targetOf } from "../walk.js";
import { isUntyped, storedWord, wordFor } from "../words.js";

const touches = (func: Func, field: Scalar): boolean =>
  footprintOfFunction(func).reads.has(field) || footprintOfFunction(func).writes.has(field);

/** A local has no name in the IR but its id, and those of the source's cells are whole numbers. */
const localFor = (field: Scalar, number: number): Scalar => ({
  ...field,
  id: field.id + 1 / (number + 2),
  kind: "local",
  doc: undefined,
  path: undefined,
  initial: undefined,
});

function withLocal({ body, span }: Func, field: Scalar, local: Scalar, atRest: Range): Stmt[] {
  const change = (expr: Expr): Expr =>
    expr.kind === "read" && expr.scalar === field ? { ...expr, scalar: local } : mapOperands(expr, change);
  const read = (scalar: Scalar): Expr => ({ kind: "read", scalar, range: atRest, span });
  const save = (): Stmt => ({ kind: "assign", scalar: field, value: read(local), span });
  const inner = rewritten(body, change, (stmt) => {
    if (stmt.kind === "return") return [save(), stmt];
    return [stmt.kind === "assign" && stmt.scalar === field ? { ...stmt, scalar: local } : stmt];
  });
  // Tied lengths stay the first statements.
  const tied = inner.filter((stmt) => targetOf(stmt)?.kind === "length").length;
  inner.splice(tied, 0, { kind: "let", scalar: local, value: read(field), span });
  return endsInJump(inner) ? inner : [...inner, save()];
}

/** `atRest` gives each field's range between calls. */
export function shadowFields(program: Program, atRest: ReadonlyMap<Scalar, Range>): void {
  const narrower = [...atRest].filter(
    ([field, range]) => isUntyped(field) && wordFor(range).bytes < storedWord(field).bytes,
  );
  const called = new Set(narrower.length > 0 ? program.functions.flatMap(({ body }) => calledIn(body)) : []);
  for (const [field, range] of narrower) {
    // Only where every use is in an entry point's own body is each return the end of a call.
    if ([...called].some((func) => touches(func, field))) continue;
    const writers = program.functions.filter(({ body }) =>
      allStatements(body).some((stmt) => targetOf(stmt) === field),
    );
    writers.forEach((func, i) => (func.body = withLocal(func, field, localFor(field, i), range)));
    field.range = range;
  }
}
