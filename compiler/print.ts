/** The IR as text, for `check --ir`. A name is followed by its id, and a value by its range in braces. */
import type { Cell, Expr, Func, Label, Program, Stmt } from "./ir.js";
import { formatRange, type Range } from "./range.js";
import { isStorage, operandsOf } from "./walk.js";

const nameOf = ({ name, id }: Cell): string => `${name}#${id}`;

const rangeText = (range: Range | undefined): string =>
  range
    ? `{${formatRange(range).replace(/[[\]]/g, "").replace(", ", "..")}${range.nonzero ? ", not 0" : ""}}`
    : "";

function declaration(cell: Cell, range = cell.range): string {
  const { length } = isStorage(cell) ? cell : { length: undefined };
  const size = length === undefined ? "" : `[${typeof length === "number" ? length : nameOf(length)}]`;
  return `${nameOf(cell)}: ${cell.type.name}${size} ${rangeText(range)}`.trimEnd();
}

class Printer {
  readonly lines: string[] = [];
  private readonly program: Program;
  private readonly labels = new Map<Label, number>();

  constructor(program: Program) {
    this.program = program;
  }

  function(func: Func): void {
    const entries = this.program.entries.filter((entry) => entry.func === func);
    const params = func.params.map((cell) => declaration(cell, entries[0]?.accepts.get(cell)));
    const result = func.result ? `: ${func.result.type.name} ${rangeText(func.result.range)}` : "";
    const marks = [...entries.map(({ name }) => `entry ${name}`), ...(func.pure ? ["pure"] : [])];
    const remark = marks.length > 0 ? `  // ${marks.join(", ")}` : "";
    this.lines.push("", `function ${this.callee(func)}(${params.join(", ")})${result}${remark}`);
    for (const array of func.scratch ?? []) this.lines.push(`  stack ${declaration(array)}`);
    this.block(func.body, "  ");
  }

  private callee(func: Func): string {
    return `${func.name}@${this.program.functions.indexOf(func)}`;
  }

  private label(label: Label): string {
    if (!this.labels.has(label)) this.labels.set(label, this.labels.size);
    return `${label.name}:${this.labels.get(label)}`;
  }

  private bare(expr: Expr): string {
    const operands = operandsOf(expr)
      .map((operand) => this.value(operand))
      .join(", ");
    switch (expr.kind) {
      case "const":
        return String(expr.value);
      case "read":
        return nameOf(expr.scalar);
      case "load":
        return `${nameOf(expr.array)}[${operands}]`;
      case "op":
        return `${expr.op}(${operands})`;
      case "call":
        return `${this.callee(expr.callee)}(${operands})`;
      case "same":
        return `same(${expr.arrays.map(nameOf).join(", ")})`;
      case "unknown":
        return "unknown";
    }
  }

  private value(expr: Expr): string {
    return this.bare(expr) + (expr.kind === "const" ? "" : rangeText(expr.range));
  }

  /** Lines, and between them the blocks that they head. */
  private statement(stmt: Stmt): (string | readonly Stmt[])[] {
    switch (stmt.kind) {
      case "let":
        return [`let ${declaration(stmt.scalar)}${stmt.value ? ` = ${this.value(stmt.value)}` : ""}`];
      case "assign":
        return [`${nameOf(stmt.scalar)} = ${this.value(stmt.value)}`];
      case "store":
        return [`${nameOf(stmt.array)}[${this.value(stmt.index)}] = ${this.value(stmt.value)}`];
      case "invoke":
        return [`${stmt.result ? `let ${declaration(stmt.result)} = ` : ""}${this.bare(stmt.call)}`];
      case "if":
        return [
          `if ${this.value(stmt.test)}`,
          stmt.then,
          ...(stmt.otherwise.length > 0 ? ["else", stmt.otherwise] : []),
        ];
      case "loop": {
        const bound = stmt.trips === Infinity ? "unbounded" : `at most ${stmt.trips} passes`;
        const head = `loop ${this.label(stmt.label)}, ${bound}`;
        return [head, stmt.init, `while ${this.value(stmt.test)}`, stmt.body, "next", stmt.update];
      }
      case "switch":
        return [
          `switch ${this.label(stmt.label)} ${this.value(stmt.value)}`,
          ...stmt.cases.flatMap(({ value, body }) => [
            value === undefined ? "default" : `case ${value}`,
            body,
          ]),
        ];
      case "block":
        return [`block ${this.label(stmt.label)}`, stmt.body];
      case "break":
      case "continue":
        return [`${stmt.kind} ${this.label(stmt.label)}`];
      case "return":
        return [stmt.value ? `return ${this.value(stmt.value)}` : "return"];
      case "expect":
        return [`expect ${this.value(stmt.value)} in ${rangeText(stmt.bounds)}`];
      case "comment":
        return [];
    }
  }

  private block(block: readonly Stmt[], indent: string): void {
    for (const part of block.flatMap((stmt) => this.statement(stmt))) {
      if (typeof part === "string") this.lines.push(indent + part);
      else this.block(part, `${indent}  `);
    }
  }
}

export function printProgram(program: Program): string {
  const printer = new Printer(program);
  printer.lines.push(
    `kernel ${program.name}`,
    ...program.tables.map((table) => `table ${declaration(table)}`),
    ...program.state.map((cell) => `state ${declaration(cell)}`),
  );
  for (const func of program.functions) printer.function(func);
  return printer.lines.join("\n");
}
