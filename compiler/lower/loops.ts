/** Every loop becomes the IR's one loop. One that walks over objects is unrolled, as those are compile-time. */
import { ts } from "#ts-morph";
import { constant, operation } from "../build.js";
import { diagnostics } from "../diagnostics.js";
import type { Expr, Label, Stmt } from "../ir.js";
import { LIMITS } from "../limits.js";
import { emitCountedLoop } from "./array-methods.js";
import { checkListLength } from "./choices.js";
import { lowerCondition } from "./conditionals.js";
import { lowerExpression } from "./expressions.js";
import type { Frame } from "./frame.js";
import { arrayLength, readMember } from "./places.js";
import { lowerStatements, withTarget } from "./statements.js";
import { asArray, integer } from "./values.js";
import { declare, isConstList, lowerDeclarations } from "./variables.js";

type Names = readonly string[];

function lowerBody(frame: Frame, node: ts.IterationStatement, names: Names, label: Label): void {
  withTarget(frame, { names, plain: true, exit: label, next: { kind: "continue", label } }, () =>
    lowerStatements(frame, [node.statement]),
  );
}

/** Repeats the body for each element of a list. `bind` declares the loop's variable for a pass. */
function unroll(
  frame: Frame,
  node: ts.ForOfStatement,
  names: Names,
  length: number,
  bind: (pass: number) => void,
): void {
  const span = frame.span(node);
  checkListLength(length, span);
  const exit: Label = { name: names[0] ?? "each" };
  const body = frame.branch(() => {
    for (let pass = 0; pass < length; pass++) {
      bind(pass);
      const label: Label = { name: "pass" };
      const target = { names, plain: true, exit, next: { kind: "break", label } } as const;
      const once = frame.branch(() =>
        withTarget(frame, target, () => lowerStatements(frame, [node.statement])),
      );
      frame.emit({ kind: "block", label, span, body: once });
    }
  });
  frame.emit({ kind: "block", label: exit, body, span });
}

function lowerForOf(frame: Frame, node: ts.ForOfStatement, names: Names): void {
  const span = frame.span(node);
  const list = node.initializer;
  if (!ts.isVariableDeclarationList(list) || node.awaitModifier)
    throw frame.refusal(list, diagnostics.unsupported("This loop", "Write for (const v of array)."));
  const [variable] = list.declarations;
  const isConst = isConstList(frame, list);
  const subject = lowerExpression(frame, node.expression);
  if (subject.kind === "refused") return;
  if (subject.kind === "static" && Array.isArray(subject.value)) {
    return unroll(frame, node, names, subject.value.length, (pass) =>
      declare(frame, variable, readMember(frame, subject, String(pass), variable), isConst),
    );
  }
  const array = asArray(subject, frame.span(node.expression));
  const label: Label = { name: names[0] ?? "loop" };
  emitCountedLoop(
    frame,
    { from: constant(0, span), to: arrayLength(frame, array, span), label },
    span,
    (index) => {
      declare(frame, variable, integer({ kind: "load", array, index, span: frame.span(variable) }), isConst);
      lowerBody(frame, node, names, label);
    },
  );
}

/** A test as an expression, or as statements that break out if it has effects or must follow the body. */
function lowerTest(
  frame: Frame,
  node: ts.Expression | undefined,
  label: Label,
  asStatements: boolean,
): { test: Expr; check: Stmt[] } {
  const span = frame.span(node ?? frame.node);
  let test = constant(1, span);
  const check = frame.branch(() => node && (test = lowerCondition(frame, node)));
  if (check.length === 0 && !asStatements) return { test, check };
  check.push({
    kind: "if",
    test: operation("not", [test], span),
    then: [{ kind: "break", label, span }],
    otherwise: [],
    span,
  });
  return { test: constant(1, span), check };
}

export function lowerLoop(frame: Frame, node: ts.IterationStatement, names: Names): void {
  if (frame.targets.filter((target) => target.next).length >= LIMITS.loopDepth) {
    throw frame.refusal(
      node,
      diagnostics.pastLimit("The nesting of loops", LIMITS.loopDepth, "Flatten the loops."),
    );
  }
  if (ts.isForOfStatement(node)) return lowerForOf(frame, node, names);
  const span = frame.span(node);
  const label: Label = { name: names[0] ?? "loop" };
  const lowerPass = (): Stmt[] => frame.branch(() => lowerBody(frame, node, names, label));
  if (ts.isDoStatement(node)) {
    const body = lowerPass();
    const { test, check } = lowerTest(frame, node.expression, label, true);
    return frame.emit({ kind: "loop", label, init: [], test, body, update: check, span });
  }
  if (ts.isWhileStatement(node)) {
    const { test, check } = lowerTest(frame, node.expression, label, false);
    return frame.emit({
      kind: "loop",
      label,
      init: [],
      test,
      body: [...check, ...lowerPass()],
      update: [],
      span,
    });
  }
  if (!ts.isForStatement(node))
    throw frame.refusal(node, diagnostics.unsupported("for…in", "Use for…of, or count with an index."));

  const { initializer, condition, incrementor } = node;
  const list = initializer && ts.isVariableDeclarationList(initializer) ? initializer : undefined;
  const init = frame.branch(() =>
    list
      ? lowerDeclarations(frame, list)
      : initializer && lowerExpression(frame, initializer as ts.Expression, "effect"),
  );
  const { test, check } = lowerTest(frame, condition, label, false);
  const body = [...check, ...lowerPass()];
  const update = frame.branch(() => incrementor && lowerExpression(frame, incrementor, "effect"));
  frame.emit({ kind: "loop", label, init, test, body, update, span });
}
