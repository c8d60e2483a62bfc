/** Puts a short function's statements in the place of a call, so that a loop which uses it is straight. */
import { footprintOf } from "../footprint.js";
import type { Stmt } from "../ir.js";
import { scalarParams } from "../walk.js";

const MOST_STATEMENTS = 12;
const inlined = new WeakMap<readonly Stmt[], Stmt[]>();

/** A callee that only names values and stores them gives its statements. Comments are left out. */
export function withCallsInlined(block: readonly Stmt[]): Stmt[] {
  return block.flatMap((stmt): Stmt[] => {
    if (stmt.kind === "comment") return [];
    if (stmt.kind !== "invoke" || stmt.result) return [stmt];
    const { callee, args, span } = stmt.call;
    if (callee.scratch?.length) return [stmt];
    if (!inlined.has(callee.body)) inlined.set(callee.body, withCallsInlined(callee.body));
    const body = inlined.get(callee.body)!;
    const isPlain = (inner: Stmt): boolean =>
      inner.kind === "store" || (inner.kind === "let" && inner.scalar.kind === "local");
    if (body.length > MOST_STATEMENTS || !body.every(isPlain)) return [stmt];
    const { reads } = footprintOf(body);
    const params = scalarParams(callee).flatMap((scalar, i): Stmt[] =>
      reads.has(scalar) ? [{ kind: "let", scalar, value: args[i], span }] : [],
    );
    return [...params, ...body];
  });
}
