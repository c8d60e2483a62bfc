/** Checks the rules of the IR after each stage. A breach is the compiler's fault, and stops it before any code is made. */
import { footprintOfFunction } from "./footprint.js";
import type { Cell, Expr, ExprOf, Func, Label, Program, Span, Stmt } from "./ir.js";
import { locate } from "./locate.js";
import { takesOperands } from "./ops.js";
import { fits, isEmpty, SAFE } from "./range.js";
import { expressionsOf, isStorage, operandsOf, scalarParams, sourceOf } from "./walk.js";

/** The stage that has just run. After lowering there are no ranges yet. */
export type Stage = "lowering" | "simplify" | "prune";

class Verifier {
  private readonly stage: Stage;
  private readonly seen = new Set<Expr | Stmt>();
  private readonly defined = new Set<Func>();
  private readonly declared = new Set<Cell>();
  private readonly visible: Set<Cell>;
  /** The statements that a jump can leave, and whether each is a loop. */
  private readonly labels = new Map<Label, boolean>();

  constructor({ state, tables }: Program, stage: Stage) {
    this.stage = stage;
    this.visible = new Set([...state, ...tables]);
  }

  function(func: Func): void {
    const own = func.params.flatMap((p) =>
      isStorage(p) && typeof p.length !== "number" ? [p, p.length] : [p],
    );
    own.push(...(func.scratch ?? []));
    for (const cell of own) this.visible.add(cell);
    this.scope(() => this.statements(func.body), func.body);
    for (const cell of own) this.visible.delete(cell);
    const writes = [...footprintOfFunction(func).writes].filter(({ kind }) => kind !== "length");
    this.require(!func.pure || writes.length === 0, func, "a pure function writes");
    this.defined.add(func);
  }

  require(holds: boolean, { span }: { span: Span }, breach: string): void {
    if (holds) return;
    const { file, line } = locate(span);
    throw new Error(
      `${file}:${line}: internal error after ${this.stage}: ${breach}. This is a fault in shiftadd, not in the kernel.`,
    );
  }

  private visit(node: Expr | Stmt): void {
    this.require(!this.seen.has(node), node, `a node (${node.kind}) stands in two places`);
    this.seen.add(node);
  }

  private use(cell: Cell | undefined, node: Expr | Stmt): void {
    if (cell) this.require(this.visible.has(cell), node, `${cell.name} is out of scope`);
  }

  private declare(cell: Cell | undefined, stmt: Stmt): void {
    // A tied length is a parameter everywhere but in its entry point.
    if (!cell || cell.kind === "length") return;
    this.require(cell.kind === "local" && !this.declared.has(cell), stmt, `${cell.name} is declared twice`);
    this.declared.add(cell);
    this.visible.add(cell);
  }

  /** Runs `work`, and then takes what `block` declared out of scope. */
  private scope(work: () => void, block: readonly Stmt[]): void {
    work();
    for (const stmt of block) {
      if (stmt.kind === "let") this.visible.delete(stmt.scalar);
      if (stmt.kind === "invoke" && stmt.result) this.visible.delete(stmt.result);
    }
  }

  private block(block: readonly Stmt[]): void {
    this.scope(() => this.statements(block), block);
  }

  private within(label: Label, isLoop: boolean, blocks: readonly (readonly Stmt[])[]): void {
    this.labels.set(label, isLoop);
    for (const block of blocks) this.block(block);
    this.labels.delete(label);
  }

  private call(call: ExprOf<"call">, isInvoked: boolean): void {
    const { callee, args } = call;
    this.require(this.defined.has(callee), call, `${callee.name} comes after its caller`);
    this.require(
      args.length === scalarParams(callee).length,
      call,
      "a call has the wrong number of arguments",
    );
    this.require(
      isInvoked || (callee.pure && !!callee.result),
      call,
      "an expression has an effect or no value",
    );
    for (const param of callee.params) if (isStorage(param)) this.use(param, call);
  }

  private expression(expr: Expr, isInvoked = false): void {
    this.visit(expr);
    this.use(sourceOf(expr), expr);
    this.require(expr.kind !== "unknown", expr, "refused source was not reported");
    const { range } = expr;
    if (this.stage !== "lowering")
      this.require(!!range && !isEmpty(range) && fits(range, SAFE), expr, "a value has no usable range");
    if (expr.kind === "call") this.call(expr, isInvoked);
    if (expr.kind === "same") for (const array of expr.arrays) this.use(array, expr);
    if (expr.kind === "op") {
      this.require(
        takesOperands(expr.op, expr.args.length),
        expr,
        `${expr.op} has the wrong number of operands`,
      );
      const hasWidth = expr.op === "sat" || expr.op === "wrap";
      this.require(!hasWidth || expr.args[1].kind === "const", expr, "a width varies");
    }
    for (const operand of operandsOf(expr)) this.expression(operand);
  }

  private statements(block: readonly Stmt[]): void {
    for (const stmt of block) {
      this.visit(stmt);
      if (stmt.kind !== "loop")
        for (const expr of expressionsOf(stmt)) this.expression(expr, stmt.kind === "invoke");
      this.statement(stmt);
    }
  }

  private statement(stmt: Stmt): undefined {
    switch (stmt.kind) {
      case "let":
        return void this.declare(stmt.scalar, stmt);
      case "invoke":
        return void this.declare(stmt.result, stmt);
      case "assign":
        this.require(stmt.scalar.kind !== "length", stmt, "a length is assigned");
        return void this.use(stmt.scalar, stmt);
      case "store":
        this.require(stmt.array.written && stmt.array.kind !== "table", stmt, "a constant array is written");
        return void this.use(stmt.array, stmt);
      case "if":
        this.block(stmt.then);
        return void this.block(stmt.otherwise);
      case "loop":
        this.require(this.stage === "lowering" || stmt.trips !== undefined, stmt, "a loop has no trip count");
        return void this.scope(() => {
          this.statements(stmt.init);
          this.expression(stmt.test);
          this.within(stmt.label, true, [stmt.body, stmt.update]);
        }, stmt.init);
      case "switch":
        return void this.within(
          stmt.label,
          false,
          stmt.cases.map(({ body }) => body),
        );
      case "block":
        return void this.within(stmt.label, false, [stmt.body]);
      case "break":
        return void this.require(this.labels.has(stmt.label), stmt, "a break has nothing to leave");
      case "continue":
        return void this.require(this.labels.get(stmt.label) === true, stmt, "a continue is in no loop");
      case "expect":
        return void this.require(this.stage === "lowering", stmt, "a contract was left in");
      case "return":
      case "comment":
        return undefined;
      default:
        return stmt satisfies never;
    }
  }
}

export function verifyProgram(program: Program, stage: Stage): void {
  const verifier = new Verifier(program, stage);
  for (const func of program.functions) verifier.function(func);
  for (const { func } of program.entries)
    verifier.require(program.functions.includes(func), func, "an entry point has no function");
}
