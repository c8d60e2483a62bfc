/** Recognises a scan: a loop that does nothing until a test passes, as a search, a threshold or an arg-max does. */
import type { Expr, Loop, Stmt } from "../ir.js";
import { subexpressions } from "../walk.js";
import type { CountedLoop } from "./counted.js";
import { strideOf } from "./memory.js";
import { passOf, type Access } from "./pass.js";
import { ranged } from "./ranged.js";
import { unsuited } from "./unsuited.js";

export interface Question {
  /** Whether a pass acts. It has no call, and reads none of the body's locals. */
  readonly test: Expr;
  /** As in `Pass`. */
  readonly conditional: readonly Access[];
}

/** The body as a function that only gives the test. */
function untilTest({ body, label, span }: Loop): Stmt[] {
  const statements = body.filter(({ kind }) => kind !== "comment");
  const at = statements.findIndex(({ kind }) => kind !== "let");
  const branch = statements[at];
  if (branch?.kind !== "if" || branch.otherwise.length > 0) return unsuited("no test");
  const [first] = branch.then.filter(({ kind }) => kind !== "comment");
  const skips = first?.kind === "continue" && first.label === label;
  if (!skips && at < statements.length - 1) unsuited("work on every pass");
  return [
    ...statements.slice(0, at),
    { kind: "return", value: skips ? ranged("not", branch.test) : branch.test, span },
  ];
}

export function questionOf(loop: Loop, counted: CountedLoop): Question {
  const { result, conditional } = passOf(untilTest(loop), loop.label);
  const moves = (part: Expr): boolean => part.kind === "load" && strideOf(part.index, counted) !== 0;
  return subexpressions(result!).some(moves) ? { test: result!, conditional } : unsuited("nothing to scan");
}
