/** IR statements as C. A jump is `break` or `continue` where C's would do the same, and `goto` elsewhere. */
import type { Loop, Stmt, StmtOf } from "../../compiler/ir.js";
import { exactly, fits } from "../../compiler/range.js";
import { endsInJump } from "../../compiler/walk.js";
import { callText, indexText } from "./expressions.js";
import { loopInRuns } from "./runs.js";
import type { CBlock, CStmt } from "./syntax.js";
import { cast, literalText, workType } from "./terms.js";
import type { FunctionWriter, OpenTarget } from "./writer.js";

/** `x = x + y` reads better as `x += y`. */
function assignment(target: string, value: string): string {
  if (value === `${target} + 1` || value === `${target} - 1`)
    return target + value[target.length + 1].repeat(2);
  const [, operator, operand] =
    (value.startsWith(target) && /^ ([-+]|>>) ([^ ]+(?: \* [^ ]+)?)$/.exec(value.slice(target.length))) || [];
  return operator ? `${target} ${operator}= ${operand}` : `${target} = ${value}`;
}

/** A statement that is one C expression, without its semicolon. */
function simple(writer: FunctionWriter, stmt: Stmt): string | undefined {
  if (stmt.kind === "assign")
    return assignment(writer.place(stmt.scalar), writer.valueFor(stmt.scalar, stmt.value));
  if (stmt.kind === "invoke" && !stmt.result) return callText(writer, stmt.call);
  if (stmt.kind !== "store") return undefined;
  return assignment(
    `${writer.place(stmt.array)}[${indexText(writer, stmt.index)}]`,
    writer.valueFor(stmt.array, stmt.value),
  );
}

const isSimple = (stmt: Stmt): boolean =>
  stmt.kind === "assign" || stmt.kind === "store" || (stmt.kind === "invoke" && !stmt.result);

function within(writer: FunctionWriter, target: OpenTarget, work: () => CStmt[]): CStmt[] {
  writer.targets.push(target);
  const written = work();
  writer.targets.pop();
  return target.done ? [...written, `${target.done}:;`] : written;
}

function jump(writer: FunctionWriter, { kind, label }: StmtOf<"break" | "continue">): string {
  const target = writer.targets.findLast((open) => open.label === label)!;
  const nearest = writer.targets.findLast(
    (open) => open.kind === "loop" || (kind === "break" && open.kind === "switch"),
  );
  if (target === nearest && !(kind === "continue" && target.updatesInBody)) return `${kind};`;
  const end = kind === "break" ? "done" : "next";
  target[end] ??= writer.labels.takeUnprefixed(`${label.name}_${end}`, writer.module.api.prefix);
  return `goto ${target[end]};`;
}

function writeIf(writer: FunctionWriter, { test, then, otherwise }: StmtOf<"if">): CBlock {
  const block = { head: `if (${writer.term(test).text})`, body: writer.block(then) };
  if (otherwise.length === 0) return block;
  const chained =
    otherwise.length === 1 && otherwise[0].kind === "if" ? writeIf(writer, otherwise[0]) : undefined;
  return {
    ...block,
    next: chained
      ? { ...chained, head: `else ${chained.head}` }
      : { head: "else", body: writer.block(otherwise) },
  };
}

/** The test of a `do…while`, which the IR keeps as a break in the update. */
function finalTest({ label, test, update }: Loop): StmtOf<"if">["test"] | undefined {
  const [only] = update;
  if (test.kind !== "const" || update.length !== 1 || only.kind !== "if" || only.otherwise.length > 0)
    return undefined;
  const breaks = only.then.length === 1 && only.then[0].kind === "break" && only.then[0].label === label;
  return breaks && only.test.kind === "op" && only.test.op === "not" ? only.test.args[0] : undefined;
}

/** A loop as it is in the source, with no tuned form. */
export function portableLoop(writer: FunctionWriter, loop: Loop): CStmt[] {
  const { init, test, update, label } = loop;
  const repeatsWhile = finalTest(loop);
  const target: OpenTarget = { label, kind: "loop", updatesInBody: !repeatsWhile && !update.every(isSimple) };
  const write = (): CStmt[] => {
    const [first] = init;
    const inHeader = !repeatsWhile && init.length === 1 && first.kind === "let";
    const start = inHeader ? writer.declaration(first.scalar, first.value, false) : "";
    const setup = inHeader ? [] : writeBlock(writer, init);
    const { before = [], inside = [] } = writer.module.dialect.loopDirectives?.(loop, writer) ?? {};
    const condition = test.kind === "const" && test.value ? "" : writer.term(test).text;
    const steps =
      target.updatesInBody || repeatsWhile ? "" : update.map((stmt) => simple(writer, stmt)).join(", ");
    let body = writer.block(loop.body);
    if (target.next) body = [{ head: "", body }, `${target.next}:;`];
    else if (target.updatesInBody) body = [{ head: "", body }];
    body = [...inside, ...body, ...(target.updatesInBody ? writer.block(update) : [])];

    const counts = start || steps || !condition;
    const head = counts
      ? `for (${start};${condition && ` ${condition}`};${steps && ` ${steps}`})`
      : `while (${condition})`;
    const block = repeatsWhile
      ? { head: "do", body, tail: ` while (${writer.term(repeatsWhile).text});` }
      : { head, body };
    return setup.length > 0 ? [{ head: "", body: [...setup, ...before, block] }] : [...before, block];
  };
  return within(writer, target, () => writer.names.scoped(write));
}

function writeLoop(writer: FunctionWriter, loop: Loop): CStmt[] {
  const { dialect, api } = writer.module;
  const tuned = writer.names.scoped(
    () => dialect.tunedLoop && (loopInRuns(loop, writer) ?? dialect.tunedLoop(loop, writer)),
  );
  if (!tuned) return portableLoop(writer, loop);
  writer.module.isTuned = true;
  return [
    `#if ${api.macro}_TUNED`,
    { head: "", body: tuned },
    "#else",
    ...portableLoop(writer, loop),
    "#endif",
  ];
}

function writeSwitch(writer: FunctionWriter, { value, cases, label }: StmtOf<"switch">): CStmt[] {
  const type = workType(value.range!);
  return within(writer, { label, kind: "switch" }, () => {
    const body: CStmt[] = [];
    let fallsIn = false;
    for (const { value: match, body: statements } of cases) {
      // A case that the type cannot hold is reached only by falling into it.
      const head =
        match === undefined
          ? "default:"
          : fits(exactly(match), type.holds!)
            ? `case ${literalText(match)}:`
            : "";
      if (!head && !fallsIn) continue;
      if (head && fallsIn) body.push({ comment: "fall through" });
      body.push({ head, body: writer.block(statements) });
      fallsIn = !endsInJump(statements);
    }
    return [{ head: `switch (${cast(writer.term(value), type).text})`, body }];
  });
}

function writeStatement(writer: FunctionWriter, stmt: Stmt): CStmt[] {
  switch (stmt.kind) {
    case "let":
      return [`${writer.declaration(stmt.scalar, stmt.value)};`];
    case "invoke":
      return [`${stmt.result ? writer.declaration(stmt.result, stmt.call) : simple(writer, stmt)};`];
    case "assign":
    case "store":
      return [`${simple(writer, stmt)};`];
    case "if":
      return [writeIf(writer, stmt)];
    case "loop":
      return writeLoop(writer, stmt);
    case "switch":
      return writeSwitch(writer, stmt);
    case "block":
      return within(writer, { label: stmt.label, kind: "block" }, () => [
        { head: "", body: writer.block(stmt.body) },
      ]);
    case "break":
    case "continue":
      return [jump(writer, stmt)];
    case "return":
      return [
        writer.func.result
          ? `return ${stmt.value ? writer.valueFor(writer.func.result, stmt.value) : "0"};`
          : "return;",
      ];
    case "comment":
      return [{ comment: stmt.text }];
    case "expect":
      throw new Error("A contract reached the C target.");
  }
}

/** Statements in the current scope. */
export function writeBlock(writer: FunctionWriter, block: readonly Stmt[]): CStmt[] {
  return block.flatMap((stmt) => writeStatement(writer, stmt));
}
