/** Writes each function: entry points under their public names, and the rest as static. */
import { footprintOf } from "../../compiler/footprint.js";
import { takesState } from "../../compiler/interface.js";
import type { Cell, Func } from "../../compiler/ir.js";
import { allExpressions, allStatements, endsInJump, isStorage, sourceOf } from "../../compiler/walk.js";
import type { CFunction } from "./api.js";
import { entryChecks } from "./checks.js";
import type { CModule } from "./module.js";
import { writeBlock } from "./statements.js";
import { comment, print, type CStmt } from "./syntax.js";
import { FunctionWriter } from "./writer.js";

function newWriter(module: CModule, func: Func): FunctionWriter {
  const assigned = allStatements(func.body).map((stmt) => (stmt.kind === "assign" ? stmt.scalar : undefined));
  return new FunctionWriter(module, func, new Set(assigned));
}

const withLength = (cell: Cell): Cell[] =>
  isStorage(cell) && typeof cell.length !== "number" ? [cell, cell.length] : [cell];

/** The cells that a function's own text reads, stores into or passes on. */
function mentioned(func: Func): Set<Cell | undefined> {
  const found = new Set<Cell | undefined>(
    allStatements(func.body).map((stmt) => (stmt.kind === "store" ? stmt.array : undefined)),
  );
  for (const expr of allExpressions(func.body)) {
    found.add(sourceOf(expr));
    if (expr.kind === "call")
      for (const cell of expr.callee.params.filter(isStorage).flatMap(withLength)) found.add(cell);
  }
  return found;
}

function bodyOf(writer: FunctionWriter, checks: CStmt[]): CStmt[] {
  const { func, module } = writer;
  const used = mentioned(func);
  const directives = module.dialect.functionDirectives?.(func, writer) ?? [];
  const stack = (func.scratch ?? []).map(
    (array) =>
      `${module.typeOf(array).name} ${writer.declare(array)}[${Math.max(1, array.length as number)}];`,
  );
  const body = writeBlock(writer, func.body);
  const { reads } = footprintOf(func.body);
  const unread = (func.scratch ?? []).filter((array) => !reads.has(array));
  const unused = [...func.params.flatMap(withLength).filter((cell) => !used.has(cell)), ...unread];
  const ignoresState =
    takesState(module.program, func) && !/\bstate(->|[,)])/.test(print(body).replace(/\/\*[^]*?\*\//g, ""));
  const ignored = [...(ignoresState ? ["state"] : []), ...unused.map((cell) => writer.place(cell))].map(
    (name) => `(void)${name};`,
  );
  // Tied lengths are declared by the first statements, and may be among the unused.
  const tied = func.body.filter((stmt) => stmt.kind === "let" && stmt.scalar.kind === "length").length;
  // The analysis has shown that control cannot get to the end, but a C compiler may not see it.
  const end = func.result && !endsInJump(func.body) ? ["return 0;"] : [];
  return [
    ...directives,
    ...checks,
    ...stack,
    ...body.slice(0, tied),
    ...ignored,
    ...body.slice(tied),
    ...end,
  ];
}

function writeEntry(module: CModule, func: Func, declared: CFunction): CStmt[] {
  const writer = newWriter(module, func);
  func.params.forEach((param, i) => {
    const { name, lengthName } = declared.params[i];
    writer.variables.set(param, writer.names.take(name));
    if (lengthName) writer.variables.set(withLength(param)[1], writer.names.take(lengthName));
  });
  if (!module.functionNames.has(func)) module.functionNames.set(func, declared.name);
  const checks = writer.names.scoped(() => entryChecks(module.api, declared, writer.fresh("i")));
  return [...comment(func.doc), { head: declared.prototype, body: bodyOf(writer, checks) }, ""];
}

/** Specialisations that come out as the same text are printed once. */
function writeStatic(module: CModule, func: Func, printed: Map<string, string>): CStmt[] {
  const writer = newWriter(module, func);
  const { writes } = footprintOf(func.body);
  const params = func.params.flatMap(withLength).map((cell) => {
    const type = module.typeOf(cell).name;
    return isStorage(cell)
      ? `${writes.has(cell) ? "" : "const "}${type} *${writer.declare(cell)}`
      : `${type} ${writer.declare(cell)}`;
  });
  if (takesState(module.program, func)) params.unshift(`${module.api.stateType} *state`);
  const result = func.result ? module.typeOf(func.result).name : "void";
  const body = bodyOf(writer, []);
  const head = (name: string): string => `static ${result} ${name}(${params.join(", ") || "void"})`;
  const text = print([{ head: head(func.name), body }]);
  const twin = printed.get(text);
  const name = twin ?? module.api.global(func.name);
  module.functionNames.set(func, name);
  printed.set(text, name);
  return twin ? [] : [...comment(func.doc), { head: head(name), body }, ""];
}

export function writeFunctions(module: CModule): CStmt[] {
  const { program, api } = module;
  const printed = new Map<string, string>();
  return program.functions.flatMap((func) => {
    const declared = api.functions.filter((_, i) => program.entries[i].func === func);
    return declared.length > 0
      ? declared.flatMap((entry) => writeEntry(module, func, entry))
      : writeStatic(module, func, printed);
  });
}
