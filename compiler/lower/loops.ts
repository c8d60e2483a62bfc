/** Every loop becomes the IR's one loop. One that walks over objects is unrolled, as those are compile-time. */
import { ts } from "#ts-morph";
import { constant, operation } from "../build.js";
import { diagnostics } from "../diagnostics.js";
import type { Expr, Label, Stmt } from "../ir.js";
import { LIMITS } from "../limits.js";
import { emitCountedLoop } from "./array-methods.js";
import { checkListLength, forEachAlternative, present } from "./choices.js";
import { lowerCondition } from "./conditionals.js";
import { lowerExpression } from "./expressions.js";
import type { Frame } from "./frame.js";
import { itemOf, readMember } from "./places.js";
import { isOfIntegers } from "./records.js";
import { lowerStatements, withTarget } from "./statements.js";
import { asInteger, integer, type Value, type View } from "./values.js";
import { asView, offsetBy } from "./views.js";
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
  const head = node.initializer;
  if (!ts.isVariableDeclarationList(head) || node.awaitModifier)
    throw frame.refusal(head, diagnostics.unsupported("This loop", "Write for (const v of array)."));
  const [variable] = head.declarations;
  const isConst = isConstList(frame, head);
  const subject = lowerExpression(frame, node.expression);
  if (subject.kind === "refused") return;
  if (subject.kind === "static" && Array.isArray(subject.value)) {
    return unroll(frame, node, names, subject.value.length, (pass) =>
      declare(frame, variable, readMember(frame, subject, String(pass), variable), isConst),
    );
  }
  if (subject.kind === "record" && subject.isTuple) {
    if (isOfIntegers(frame, subject, node)) frame.lowering.learned.noteAll(subject.origins, "array");
    return unroll(frame, node, names, subject.fields.size, (pass) =>
      declare(frame, variable, itemOf(frame, subject, pass, variable), isConst),
    );
  }
  const at = frame.span(node.expression);
  const list = present(frame, subject, at);
  const each = (read: (view: View) => Expr): Value =>
    forEachAlternative(frame, list, at, (one) => integer(read(asView(frame, one, at))));
  const to = asInteger(
    each(({ length }) => length),
    at,
  );
  const label: Label = { name: names[0] ?? "loop" };
  repeating(frame, () =>
    emitCountedLoop(frame, { from: constant(0, span), to, label }, span, (i) => {
      const load = ({ storage, offset }: View): Expr => ({
        kind: "load",
        array: storage,
        index: offsetBy(i, offset, span),
        span: frame.span(variable),
      });
      declare(frame, variable, each(load), isConst);
      lowerBody(frame, node, names, label);
    }),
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

/**
 * Lowers what a loop repeats. A variable from outside may be pointed at something new late in a pass, which the code
 * earlier in the pass must allow for, so then it is lowered again.
 */
function repeating<T>(frame: Frame, work: () => T): T {
  const { lowering, block, exit } = frame;
  const start = lowering.nextId();
  for (;;) {
    const [statements, ways, grown] = [block.length, exit?.ways.length ?? 0, lowering.grown.length];
    const faults = lowering.diagnostics.length;
    frame.loopDepth++;
    try {
      const result = work();
      const isSettled = lowering.grown.slice(grown).every((born) => born > start);
      if (isSettled || lowering.diagnostics.length > faults) return result;
    } finally {
      frame.loopDepth--;
    }
    block.length = statements;
    exit?.ways.splice(ways);
  }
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
    const { body, test, check } = repeating(frame, () => ({
      body: lowerPass(),
      ...lowerTest(frame, node.expression, label, true),
    }));
    return frame.emit({ kind: "loop", label, init: [], test, body, update: check, span });
  }
  if (ts.isWhileStatement(node)) {
    const { test, check, body } = repeating(frame, () => ({
      ...lowerTest(frame, node.expression, label, false),
      body: lowerPass(),
    }));
    return frame.emit({
      kind: "loop",
      label,
      init: [],
      test,
      body: [...check, ...body],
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
  const { test, check, body, update } = repeating(frame, () => ({
    ...lowerTest(frame, condition, label, false),
    body: lowerPass(),
    update: frame.branch(() => incrementor && lowerExpression(frame, incrementor, "effect")),
  }));
  frame.emit({ kind: "loop", label, init, test, body: [...check, ...body], update, span });
}
