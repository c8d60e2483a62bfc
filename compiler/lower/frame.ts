/** The function being lowered: its scopes, and the block that statements go to. */
import type { ts } from "#ts-morph";
import { read } from "../build.js";
import { diagnostics, Refusal, type Problem } from "../diagnostics.js";
import { footprintOf, isDisturbed } from "../footprint.js";
import type { Expr, Label, Scalar, Span, Stmt, Type } from "../ir.js";
import type { FunctionNode } from "../source/declarations.js";
import { allStatements, sizeOf, sourceOf, subexpressions } from "../walk.js";
import type { Holder } from "./holder.js";
import type { Lowering, Specialisation } from "./lowering.js";
import { BOOL, NUMBER } from "./types.js";
import { isScalar, type Field, type ScalarValue, type StaticValue, type Value } from "./values.js";

export type Binding = Field | Holder;

/** A `return` of a function that is written out in place. `body` is filled once all of them are known. */
export interface WayOut {
  readonly value: Value;
  readonly body: Stmt[];
  readonly span: Span;
}

/** An operand that is written out twice may have this many nodes. */
const MOST_REPEATED = 16;

/** A statement that `break` or `continue` can name. */
export interface JumpTarget {
  readonly names: readonly string[];
  /** Whether a `break` without a name goes here. */
  readonly plain: boolean;
  readonly exit: Label;
  /** How a loop goes on to its next pass. */
  readonly next?: { readonly kind: "break" | "continue"; readonly label: Label };
}

export class Frame {
  readonly lowering: Lowering;
  readonly node: FunctionNode;
  readonly self?: StaticValue;
  readonly made: Specialisation;
  readonly targets: JumpTarget[] = [];
  /** Locals and parameters that have been assigned so far. */
  readonly assigned: Set<Scalar>;
  /** These two are present if it is written out in place. */
  readonly caller?: Frame;
  readonly exit?: { readonly label: Label; readonly ways: WayOut[] };
  /** The loops of the compiled function that repeat the code being lowered. */
  loopDepth: number;
  /** Every call of this function reaches the code being lowered. */
  certain: boolean;
  /** Every call of the entry point reaches this function. */
  readonly certainlyCalled: boolean;
  block: Stmt[] = [];
  /** What each declaration that has run, and whose block is still open, stands for. */
  private readonly scopes: Map<ts.Node, Binding>[] = [new Map()];

  constructor(
    lowering: Lowering,
    node: FunctionNode,
    self: StaticValue | undefined,
    made: Specialisation,
    certainlyCalled: boolean,
    caller?: Frame,
  ) {
    this.lowering = lowering;
    this.node = node;
    this.self = self;
    this.made = made;
    this.certainlyCalled = certainlyCalled;
    this.caller = caller;
    this.exit = caller && { label: { name: "call" }, ways: [] };
    this.assigned = caller?.assigned ?? new Set();
    this.certain = caller?.certain ?? true;
    this.loopDepth = caller?.loopDepth ?? 0;
  }

  span(node: ts.Node): Span {
    return this.lowering.sources.spanOf(node);
  }

  refusal(node: ts.Node, problem: Problem): Refusal {
    return new Refusal(this.span(node), problem);
  }

  emit(stmt: Stmt): void {
    this.block.push(stmt);
  }

  lookup(declaration: ts.Node): Binding | undefined {
    return this.scopes.findLast((scope) => scope.has(declaration))?.get(declaration);
  }

  bind(declaration: ts.Node, binding: Binding): void {
    this.scopes[this.scopes.length - 1].set(declaration, binding);
  }

  /** Runs `work` in a scope of its own. */
  scoped<T>(work: () => T): T {
    this.scopes.push(new Map());
    try {
      return work();
    } finally {
      this.scopes.pop();
    }
  }

  /** Gives the statements that `work` emits, as code that may or may not run. */
  branch(work: () => void): Stmt[] {
    const { block, certain } = this;
    const inner: Stmt[] = [];
    this.block = inner;
    this.certain = false;
    try {
      work();
    } finally {
      this.block = block;
      this.certain = certain && !leaves(inner, this.exit?.label);
    }
    return inner;
  }

  local(name: string, type: Type, span: Span): Scalar {
    return { id: this.lowering.nextId(), kind: "local", name, type, span };
  }

  /** Evaluates `value` once, at `position` in the current block, and gives a value that later code cannot change. */
  pin(value: ScalarValue, name = "t", position = this.block.length): ScalarValue {
    const { expr } = value;
    if (expr.kind === "const") return value;
    const scalar = this.local(name, value.kind === "boolean" ? BOOL : NUMBER, expr.span);
    this.block.splice(position, 0, { kind: "let", scalar, value: expr, span: expr.span });
    return { ...value, expr: read(scalar, expr.span) };
  }

  /** `expr` in a form that no later code can change. It is as good as a constant local. */
  stable(expr: Expr, name: string, kind: ScalarValue["kind"] = "integer"): Expr {
    const { origins } = this.lowering;
    if (expr.kind === "const" || (expr.kind === "read" && origins.get(expr.scalar)?.value)) return expr;
    const pinned = this.pin({ kind, expr }, name).expr;
    origins.set(sourceOf(pinned) as Scalar, { node: this.node, value: expr });
    return pinned;
  }

  /** `value` in a form that may be written out several times, where nothing runs in between. */
  repeatable(value: Value): Value {
    return isScalar(value) && (sizeOf(value.expr) > MOST_REPEATED || hasCall(value.expr))
      ? this.pin(value)
      : value;
  }

  /** For a value that nothing uses. A function that it calls still has contracts to prove. */
  discard(value: Value): void {
    if (isScalar(value) && hasCall(value.expr)) this.pin(value);
  }

  /** Lowers operands left to right, and pins each one that a later operand's effects would change. */
  inOrder(operands: readonly ((earlier: readonly Value[]) => Value)[]): Value[] {
    const values: Value[] = [];
    const ends = operands.map((lower) => (values.push(lower(values)), this.block.length));
    for (let i = values.length - 2; i >= 0; i--) {
      const value = values[i];
      if (!isScalar(value) || ends[i] === this.block.length) continue;
      const { writes } = footprintOf(this.block.slice(ends[i]));
      if (isDisturbed(value.expr, writes)) values[i] = this.pin(value, "t", ends[i]);
    }
    return values;
  }

  /** The value of `expr`. If it has none yet, asks the next round to make its variables constants. */
  needConstant(expr: Expr, what: string): number {
    if (expr.kind === "const") return expr.value;
    this.wishConstant(expr);
    throw new Refusal(expr.span, diagnostics.notConstant(what));
  }

  wishConstant(expr: Expr, seen = new Set<unknown>()): void {
    const { origins, learned } = this.lowering;
    for (const part of subexpressions(expr)) {
      const origin = origins.get(sourceOf(part) as Scalar);
      if (!origin || seen.has(origin)) continue;
      seen.add(origin);
      if (origin.value) this.wishConstant(origin.value, seen);
      else learned.noteAll([origin.node], "constant");
    }
  }
}

const hasCall = (expr: Expr): boolean => subexpressions(expr).some(({ kind }) => kind === "call");

/** Whether a block can return, and so skip the code after it. */
function leaves(block: readonly Stmt[], exit: Label | undefined): boolean {
  return allStatements(block).some(
    (stmt) => stmt.kind === "return" || (stmt.kind === "break" && stmt.label === exit),
  );
}
