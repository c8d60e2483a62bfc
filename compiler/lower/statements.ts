/** Statements other than loops. A branch that a compile-time constant rules out is never looked at. */
import { ts } from "#ts-morph";
import { diagnostics, type Problem } from "../diagnostics.js";
import type { Case, Label, Stmt } from "../ir.js";
import { commentsOf } from "../source/comments.js";
import { endsInJump } from "../walk.js";
import { lowerCondition } from "./conditionals.js";
import { lowerExpression } from "./expressions.js";
import type { Frame, JumpTarget } from "./frame.js";
import { sourceName } from "./functions.js";
import { lowerLoop } from "./loops.js";
import { returnRecord } from "./outputs.js";
import { BOOL, NUMBER } from "./types.js";
import {
  alternativesOf,
  asInteger,
  asScalar,
  describe,
  isScalar,
  REFUSED,
  VOID,
  type Value,
} from "./values.js";
import { lowerDeclarations } from "./variables.js";

/** Whether a function that is compiled on its own can give this: its callers then know it at compile time. */
function isKnownResult(frame: Frame, value: Value): boolean {
  if (value.kind === "array" && frame.lowering.made.get(value.storage)?.func === frame.made.func)
    return false;
  const isFixed = frame.certain && frame.block.every((stmt) => stmt.kind === "comment");
  return isFixed && (value.kind === "array" || value.kind === "static");
}

export function lowerReturn(frame: Frame, node: ts.Node, expression: ts.Expression | undefined): void {
  const { lowering, made, exit } = frame;
  const { func } = made;
  const span = frame.span(node);
  const value = expression ? lowerExpression(frame, expression) : VOID;
  const isEntry = lowering.callStack.length === 1;
  if (value.kind === "void" && value.isMixed && (isEntry || exit))
    throw frame.refusal(node, diagnostics.missingReturn(sourceName(frame.node)));
  if (exit) {
    const body: Stmt[] = [];
    exit.ways.push({ value, body, span });
    frame.emit({ kind: "block", label: { name: "result" }, body, span });
    return frame.emit({ kind: "break", label: exit.label, span });
  }
  const isPlain = isScalar(value) || value.kind === "void" || value.kind === "refused";
  if (!isPlain && !func.result) {
    if (!isEntry && isKnownResult(frame, value)) made.known = value;
    else lowering.learned.noteAll([frame.node], "inline");
    if (isEntry && alternativesOf(value).every(({ kind }) => kind === "record")) {
      if (made.hasReturned) throw frame.refusal(node, diagnostics.missingReturn(func.name));
      return returnRecord(frame, value, node);
    }
    if (isEntry)
      lowering.report(
        span,
        diagnostics.unsupported(
          `Returning ${describe(value)} from an entry point`,
          "Write the results into an array argument, or return a record of integers.",
        ),
      );
    return frame.emit({ kind: "return", span });
  }
  if (made.shape && value.kind !== "refused")
    throw frame.refusal(node, diagnostics.mismatch("a record, as on the other paths", describe(value)));
  if (isScalar(value) || value.kind === "refused")
    func.result ??= frame.local(func.name, value.kind === "boolean" ? BOOL : NUMBER, func.span);
  const result =
    expression && func.result && asScalar(value, func.result.type.boolean ? "boolean" : "integer", span);
  made.hasReturned = true;
  frame.emit({ kind: "return", value: result, span });
}

function lowerIf(frame: Frame, node: ts.IfStatement): void {
  const test = lowerCondition(frame, node.expression);
  const arms = [node.thenStatement, node.elseStatement].map(
    (arm) => () => lowerStatements(frame, arm ? [arm] : []),
  );
  if (test.kind === "const") return arms[test.value ? 0 : 1]();
  const [then, otherwise] = arms.map((arm) => frame.branch(arm));
  frame.emit({ kind: "if", test, then, otherwise, span: frame.span(node) });
}

export function withTarget<T>(frame: Frame, target: JumpTarget, work: () => T): T {
  frame.targets.push(target);
  try {
    return work();
  } finally {
    frame.targets.pop();
  }
}

function caseValue(frame: Frame, node: ts.Expression): number {
  const span = frame.span(node);
  let value = REFUSED;
  const effects = frame.branch(() => (value = lowerExpression(frame, node)));
  // `1 as I8` leaves a claim about a constant, and nothing that runs.
  if (!effects.every((stmt) => stmt.kind === "let" && stmt.value?.kind === "const"))
    throw frame.refusal(node, diagnostics.notConstant("A case's value"));
  effects.forEach((stmt) => frame.emit(stmt));
  return frame.needConstant(asInteger(value, span), "A case's value");
}

function lowerSwitch(frame: Frame, node: ts.SwitchStatement, names: readonly string[]): void {
  const span = frame.span(node);
  const value = asInteger(lowerExpression(frame, node.expression), span);
  const label: Label = { name: names[0] ?? "cases" };
  const seen = new Set<number>();
  const cases = node.caseBlock.clauses.map((clause): Case => {
    const body = frame.branch(() =>
      withTarget(frame, { names, plain: true, exit: label }, () => lowerStatements(frame, clause.statements)),
    );
    if (ts.isDefaultClause(clause)) return { body };
    const match = caseValue(frame, clause.expression);
    if (seen.has(match))
      throw frame.refusal(clause, diagnostics.unsupported(`A second case ${match}`, "Remove it."));
    seen.add(match);
    return { value: match, body };
  });
  frame.emit({ kind: "switch", label, value, cases, span });
}

function lowerJump(frame: Frame, node: ts.BreakOrContinueStatement): void {
  const name = node.label?.text;
  const isBreak = ts.isBreakStatement(node);
  const target = frame.targets.findLast(
    (t) => (name ? t.names.includes(name) : t.plain) && (isBreak || t.next),
  );
  if (!target) throw frame.refusal(node, diagnostics.syntax("there is no statement for this to leave."));
  frame.emit({ ...(isBreak ? { kind: "break", label: target.exit } : target.next!), span: frame.span(node) });
}

function whyRefused(node: ts.Statement): Problem {
  if (ts.isThrowStatement(node) || ts.isTryStatement(node)) {
    return diagnostics.unsupported(
      "An exception",
      "Return a status, or state a precondition with expectRange or expectLength.",
    );
  }
  return diagnostics.unsupported(
    "This kind of statement",
    "Use const, let, if, for, while, do, switch and return.",
  );
}

function lowerStatement(frame: Frame, node: ts.Statement, names: readonly string[]): void {
  if (ts.isLabeledStatement(node)) return lowerStatement(frame, node.statement, [...names, node.label.text]);
  if (ts.isIterationStatement(node, false)) return frame.scoped(() => lowerLoop(frame, node, names));
  if (ts.isSwitchStatement(node)) return lowerSwitch(frame, node, names);
  if (names.length > 0) {
    const label = { name: names[0] };
    const body = frame.branch(() =>
      withTarget(frame, { names, plain: false, exit: label }, () => lowerStatement(frame, node, [])),
    );
    return frame.emit({ kind: "block", label, body, span: frame.span(node) });
  }
  if (ts.isBlock(node)) return lowerStatements(frame, node.statements);
  if (ts.isVariableStatement(node)) return lowerDeclarations(frame, node.declarationList);
  if (ts.isExpressionStatement(node)) return void lowerExpression(frame, node.expression, "effect");
  if (ts.isIfStatement(node)) return lowerIf(frame, node);
  if (ts.isReturnStatement(node)) return lowerReturn(frame, node, node.expression);
  if (ts.isBreakOrContinueStatement(node)) return lowerJump(frame, node);
  // An inner function is lowered where it is called.
  const isIdle = [
    ts.isEmptyStatement,
    ts.isTypeAliasDeclaration,
    ts.isInterfaceDeclaration,
    ts.isFunctionDeclaration,
  ];
  if (!isIdle.some((is) => is(node))) throw frame.refusal(node, whyRefused(node));
}

/** Lowers statements in a scope of their own, up to the first one that always jumps. */
export function lowerStatements(frame: Frame, nodes: readonly ts.Statement[]): void {
  frame.scoped(() => {
    for (const node of nodes) {
      const text = commentsOf(node);
      if (text) frame.emit({ kind: "comment", text, span: frame.span(node) });
      frame.lowering.attempt(() => lowerStatement(frame, node, []), undefined);
      if (endsInJump(frame.block)) break;
    }
  });
}
