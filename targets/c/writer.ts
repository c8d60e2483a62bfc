/** The function being written: the C names of its variables, and its labels. */
import type { Cell, Expr, Func, Label, Scalar, Stmt } from "../../compiler/ir.js";
import { termOf } from "./expressions.js";
import type { Helper } from "./helpers.js";
import type { CModule } from "./module.js";
import { Names } from "./names.js";
import { writeBlock } from "./statements.js";
import type { CStmt } from "./syntax.js";
import { called, convert, type Term } from "./terms.js";

/** A statement that a jump can name. Its C labels exist only once a `goto` has asked for them. */
export interface OpenTarget {
  readonly label: Label;
  readonly kind: "loop" | "switch" | "block";
  /** C's own `continue` would skip the update. */
  readonly updatesInBody?: boolean;
  done?: string;
  next?: string;
}

export class FunctionWriter {
  readonly module: CModule;
  readonly func: Func;
  readonly names = new Names();
  readonly labels = new Names();
  readonly targets: OpenTarget[] = [];
  /** Terms to print in place of these expressions. */
  readonly overrides = new Map<Expr, Term>();
  /** The function's variables and array parameters. */
  readonly variables = new Map<Cell, string>();
  /** Variables that something assigns after their declaration. */
  readonly mutable: ReadonlySet<Cell | undefined>;

  constructor(module: CModule, func: Func, mutable: ReadonlySet<Cell | undefined>) {
    this.module = module;
    this.func = func;
    this.mutable = mutable;
  }

  /** A new name in the current scope. */
  fresh(name: string): string {
    return this.names.takeUnprefixed(name, this.module.api.prefix);
  }

  declare(cell: Cell): string {
    this.variables.set(cell, this.fresh(cell.name));
    return this.variables.get(cell)!;
  }

  place(cell: Cell): string {
    return this.variables.get(cell) ?? this.module.places.get(cell)!;
  }

  term(expr: Expr): Term {
    return termOf(this, expr);
  }

  /** `expr` as a value for `cell`. */
  valueFor(cell: Cell, expr: Expr): string {
    const type = this.module.typeOf(cell);
    if (expr.kind === "const" && type.name === "bool") return expr.value ? "true" : "false";
    return convert(this.term(expr), type).text;
  }

  declaration(scalar: Scalar, value: Expr | undefined, isConst = !this.mutable.has(scalar)): string {
    const text = value ? this.valueFor(scalar, value) : "0";
    return `${isConst ? "const " : ""}${this.module.typeOf(scalar).name} ${this.declare(scalar)} = ${text}`;
  }

  callHelper(helper: Helper, args: readonly Term[]): Term {
    return called(
      this.module.helper(helper),
      args.map((arg, i) => convert(arg, helper.params[i][0])),
      helper.result,
    );
  }

  /** Statements in a scope of their own. */
  block(block: readonly Stmt[]): CStmt[] {
    return this.names.scoped(() => writeBlock(this, block));
  }
}
