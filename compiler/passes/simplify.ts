/**
 * Uses the ranges: a value that can be only one thing becomes a constant, code that cannot be reached goes,
 * and so do proved contracts and any saturation or wrap that can never change its operand.
 */
import type { Expr, ExprOf, Label, Program, Stmt, StmtOf } from "../ir.js";
import { applyOp, isComparison } from "../ops.js";
import { exactly, fits, isExact, signed, UINT32, type Range } from "../range.js";
import { allStatements, endsInJump, expressionsOf, mapOperands, structureOf } from "../walk.js";

const isConstant = (expr: Expr, value: number): boolean => expr.kind === "const" && expr.value === value;

/** The operand that an operation is proved to give back unchanged. */
function passedThrough({ op, args }: ExprOf<"op">): Expr | undefined {
  const [a, b, c] = args;
  const within = (bounds: Range): Expr | undefined => (fits(a.range!, bounds) ? a : undefined);
  switch (op) {
    case "sat":
    case "wrap":
      return within(signed(b.range!.lo));
    case "toUint32":
      return within(UINT32);
    case "clamp":
      return within({ lo: b.range!.hi, hi: c.range!.lo });
    case "abs":
      return within({ lo: 0, hi: Infinity });
    case "min":
    case "max": {
      const [low, high] = op === "min" ? [a, b] : [b, a];
      return a.range!.hi <= b.range!.lo ? low : b.range!.hi <= a.range!.lo ? high : undefined;
    }
    case "add":
    case "mul": {
      const neutral = op === "add" ? 0 : 1;
      return isConstant(a, neutral) ? b : isConstant(b, neutral) ? a : undefined;
    }
    case "sub":
    case "shl":
    case "shr":
    case "roundShift":
      return isConstant(b, 0) ? a : undefined;
    case "both":
    case "either": {
      const neutral = op === "both" ? 1 : 0;
      return isConstant(a, neutral) ? b : a.kind === "const" || isConstant(b, neutral) ? a : undefined;
    }
    case "select":
      return a.kind === "const" ? (a.value ? b : c) : undefined;
    default:
      return undefined;
  }
}

/** Whether a mask rules out a constant, as in `(v & 6) === 1`. C compilers warn of such a comparison. */
function differInBits(masked: Expr, other: Expr): boolean {
  if (masked.kind !== "op" || (masked.op !== "and" && masked.op !== "or") || other.kind !== "const")
    return false;
  const mask = masked.args.find((arg) => arg.kind === "const");
  return !!mask && applyOp(masked.op, [other.value, mask.value]) !== other.value;
}

function simplifyExpression(expr: Expr): Expr {
  if (expr.kind === "const") return { ...expr, range: exactly(expr.value) };
  // An operand that is never evaluated has no range, and any value will do for it.
  const { range = exactly(0), span } = expr;
  const known = (value: number): Expr => ({ kind: "const", value, range: exactly(value), span });
  if (isExact(range)) return known(range.lo);
  const simple = mapOperands(expr, simplifyExpression);
  if (simple.kind !== "op") return simple;
  // Dropping a narrowing can leave a value compared with itself, which C compilers warn of.
  const { op, args } = simple;
  if (isComparison(op) && structureOf(args[0]) === structureOf(args[1])) return known(applyOp(op, [0, 0]));
  if ((op === "eq" || op === "ne") && (differInBits(args[0], args[1]) || differInBits(args[1], args[0])))
    return known(applyOp(op, [0, 1]));
  return passedThrough(simple) ?? simple;
}

const jumpsTo = (block: readonly Stmt[], label: Label): boolean =>
  allStatements(block).some((stmt) => stmt.kind === "break" && stmt.label === label);

/** What a switch runs for one value. */
function chosenCases({ cases, label, span }: StmtOf<"switch">, value: number): Stmt {
  const entry = cases.find((c) => c.value === value) ?? cases.find((c) => c.value === undefined);
  const body = entry ? cases.slice(cases.indexOf(entry)).flatMap((c) => c.body) : [];
  return { kind: "block", label, body, span };
}

function simplifyStatement(stmt: Stmt): Stmt[] {
  switch (stmt.kind) {
    case "expect":
      return [];
    case "let":
    case "return":
      return [{ ...stmt, value: stmt.value && simplifyExpression(stmt.value) }];
    case "assign":
      return [{ ...stmt, value: simplifyExpression(stmt.value) }];
    case "store":
      return [{ ...stmt, index: simplifyExpression(stmt.index), value: simplifyExpression(stmt.value) }];
    case "invoke":
      return [{ ...stmt, call: { ...stmt.call, args: stmt.call.args.map(simplifyExpression) } }];
    case "if": {
      const test = simplifyExpression(stmt.test);
      if (test.kind === "const") return simplifyBlock(test.value ? stmt.then : stmt.otherwise);
      return [{ ...stmt, test, then: simplifyBlock(stmt.then), otherwise: simplifyBlock(stmt.otherwise) }];
    }
    case "loop": {
      const [init, body, update] = [stmt.init, stmt.body, stmt.update].map(simplifyBlock);
      return stmt.trips ? [{ ...stmt, init, test: simplifyExpression(stmt.test), body, update }] : init;
    }
    case "switch": {
      const subject = simplifyExpression(stmt.value);
      if (subject.kind === "const") return simplifyStatement(chosenCases(stmt, subject.value));
      const cases = stmt.cases.map(({ value, body }) => ({ value, body: simplifyBlock(body) }));
      return [{ ...stmt, value: subject, cases }];
    }
    case "block": {
      const body = simplifyBlock(stmt.body);
      if (jumpsTo(body.slice(-1), stmt.label) && body.at(-1)!.kind === "break") body.pop();
      return jumpsTo(body, stmt.label) ? [{ ...stmt, body }] : body;
    }
    case "break":
    case "continue":
    case "comment":
      return [stmt];
  }
}

function isReached(stmt: Stmt): boolean {
  if (stmt.kind === "loop") return stmt.trips !== undefined || stmt.init.some(isReached);
  return expressionsOf(stmt).every((expr) => expr.range !== undefined);
}

function simplifyBlock(block: readonly Stmt[]): Stmt[] {
  const result: Stmt[] = [];
  for (const stmt of block) {
    if (!isReached(stmt) || endsInJump(result)) break;
    result.push(...simplifyStatement(stmt));
  }
  return result;
}

export function simplify(program: Program): void {
  for (const func of program.functions) func.body = simplifyBlock(func.body);
}
