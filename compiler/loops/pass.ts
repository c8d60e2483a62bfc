/**
 * One pass of a loop as pure values: what it stores, and what it leaves in each variable, in terms of how
 * things stood when it began. Locals and calls are replaced by their values, and branches by selects.
 */
import { mayAlias } from "../footprint.js";
import type { Expr, ExprOf, Label, Scalar, Stmt, Storage } from "../ir.js";
import { allStatements, mapOperands, scalarParams, sizeOf } from "../walk.js";
import { rangeOfWord, storedWord } from "../words.js";
import { elementKey } from "./affine.js";
import { asCounted } from "./counted.js";
import { held, integer, ranged } from "./ranged.js";
import { unsuited } from "./unsuited.js";

export interface Access {
  readonly array: Storage;
  readonly index: Expr;
}

export interface Store extends Access {
  readonly value: Expr;
}

export interface Pass {
  /** One for each element, in the order of the source. */
  readonly stores: readonly Store[];
  /** The next value of each variable that outlives the pass. */
  readonly carried: ReadonlyMap<Scalar, Expr>;
  /** What a `return` gave. */
  readonly result?: Expr;
  /** Elements that the source touches only under a condition, where alone their index is proved. */
  readonly conditional: readonly Access[];
  /** A stored array and another argument that is touched after it. If they are one array, this is not the pass. */
  readonly apart: readonly (readonly [Storage, Storage])[];
}

interface Path {
  values: Map<Scalar, Expr>;
  stores: Map<string, Store>;
  /** The index of each element that every way here has touched. */
  touched: Map<string, Expr>;
  isConditional: boolean;
  result?: Expr;
}

/** Values are trees, so each use of a local copies it. This bounds the work on them. */
const MOST_NODES = 600;
const MOST_STATEMENTS = 200;
const MOST_INNER_PASSES = 4;

const bounded = (expr: Expr): Expr => (sizeOf(expr) > MOST_NODES ? unsuited("too large") : expr);

/** `expr` with ranges that hold whatever branch was taken, so that it can be evaluated before the branch. */
export function unconditional(expr: Expr): Expr {
  if (expr.kind === "const") return expr;
  if (expr.kind === "read") return held(expr.scalar);
  if (expr.kind !== "op") return unsuited("a conditional load in an index or a count");
  const { op, args } = expr;
  if (op !== "add" && op !== "sub" && op !== "mul" && op !== "neg" && op !== "min" && op !== "max")
    return unsuited("a conditional index or count");
  const [first, ...others] = args.map(unconditional);
  const made = ranged(op, first, ...others);
  return Number.isSafeInteger(made.range!.hi - made.range!.lo) ? made : unsuited("a conditional overflow");
}

const fork = ({ values, stores, touched }: Path): Path => ({
  values: new Map(values),
  stores: new Map(stores),
  touched: new Map(touched),
  isConditional: true,
});

class Runner {
  readonly locals = new Set<Scalar>();
  readonly conditional: Access[] = [];
  readonly apart: [Storage, Storage][] = [];
  private readonly loop: Label;
  private statements = 0;

  constructor(loop: Label) {
    this.loop = loop;
  }

  run(block: readonly Stmt[], path: Path): void {
    for (const [i, stmt] of block.entries()) {
      if (stmt.kind === "comment") continue;
      if (++this.statements > MOST_STATEMENTS) unsuited("too long");
      if (stmt.kind === "let" || stmt.kind === "assign") {
        if (stmt.kind === "let") this.locals.add(stmt.scalar);
        path.values.set(stmt.scalar, stmt.value ? this.value(stmt.value, path) : integer(0, stmt.span));
      } else if (stmt.kind === "store") {
        const access = this.touch(stmt, path);
        path.stores.set(elementKey(access.array, access.index), {
          ...access,
          value: this.value(stmt.value, path),
        });
      } else if (stmt.kind === "invoke") {
        const result = this.call(stmt.call, path);
        if (stmt.result) path.values.set(stmt.result, result ?? unsuited("no result"));
        if (stmt.result) this.locals.add(stmt.result);
      } else if (stmt.kind === "if") {
        // If one arm may leave, what follows belongs to the arms.
        const leaves = allStatements([stmt]).some(({ kind }) => kind === "return" || kind === "continue");
        const rest = leaves ? block.slice(i + 1) : [];
        const test = this.value(stmt.test, path);
        const [yes, no] = [stmt.then, stmt.otherwise].map((arm) => {
          const taken = fork(path);
          this.run([...arm, ...rest], taken);
          return taken;
        });
        this.merge(path, test, yes, no);
        if (leaves) return;
      } else if (stmt.kind === "loop") {
        const passes = asCounted(stmt)?.passes ?? Infinity;
        if (passes > MOST_INNER_PASSES) unsuited("an inner loop");
        this.run(stmt.init, path);
        for (let left = passes; left > 0; left--) this.run([...stmt.body, ...stmt.update], path);
      } else if (stmt.kind === "return") {
        path.result = stmt.value && this.value(stmt.value, path);
        return;
      } else if (stmt.kind === "continue" && stmt.label === this.loop) return;
      else unsuited("a jump");
    }
  }

  private merge(path: Path, test: Expr, yes: Path, no: Path): void {
    const choose = (a: Expr, b: Expr): Expr => (a === b ? a : bounded(ranged("select", test, a, b)));
    for (const scalar of new Set([...yes.values.keys(), ...no.values.keys()])) {
      const [a, b] = [yes, no].map(({ values }) => values.get(scalar));
      path.values.set(
        scalar,
        this.locals.has(scalar) && !(a && b) ? (a ?? b)! : choose(a ?? held(scalar), b ?? held(scalar)),
      );
    }
    // The arm that is not taken stores the old element, which must not undo what the other arm stored.
    for (const { array: a } of yes.stores.values())
      for (const { array: b } of no.stores.values()) if (a !== b && mayAlias(a, b)) this.apart.push([a, b]);
    for (const [key, { array, index }] of [...yes.stores, ...no.stores]) {
      const old: Expr = {
        kind: "load",
        array,
        index,
        range: rangeOfWord(storedWord(array)),
        span: index.span,
      };
      const value = choose(yes.stores.get(key)?.value ?? old, no.stores.get(key)?.value ?? old);
      path.stores.set(key, { array, index, value });
    }
    for (const [key, index] of yes.touched) if (no.touched.has(key)) path.touched.set(key, index);
    path.result = yes.result && no.result && choose(yes.result, no.result);
  }

  private touch({ array, index: written }: Access, path: Path): Access {
    const given = this.value(written, path);
    const index =
      path.touched.get(elementKey(array, given)) ?? (path.isConditional ? unconditional(given) : given);
    path.touched.set(elementKey(array, index), index);
    if (path.isConditional) this.conditional.push({ array, index });
    for (const store of path.stores.values())
      if (store.array !== array && mayAlias(store.array, array)) this.apart.push([store.array, array]);
    return { array, index };
  }

  private call({ callee, args }: ExprOf<"call">, path: Path): Expr | undefined {
    const given = args.map((arg) => this.value(arg, path));
    scalarParams(callee).forEach((param, i) => {
      this.locals.add(param);
      path.values.set(param, given[i]);
    });
    this.run(callee.body, path);
    const { result } = path;
    path.result = undefined;
    return result;
  }

  private value(expr: Expr, path: Path): Expr {
    if (expr.kind === "read") return path.values.get(expr.scalar) ?? expr;
    if (expr.kind === "call") return this.call(expr, path) ?? unsuited("no result");
    if (expr.kind === "load") {
      const { array, index } = this.touch(expr, path);
      return path.stores.get(elementKey(array, index))?.value ?? bounded({ ...expr, index });
    }
    if (expr.kind !== "op") return expr;
    if (expr.op !== "select" && expr.op !== "both" && expr.op !== "either")
      return bounded(mapOperands(expr, (operand) => this.value(operand, path)));
    const test = this.value(expr.args[0], path);
    const arms = [fork(path), fork(path)];
    const values = expr.args.slice(1).map((arg, i) => this.value(arg, arms[i]));
    for (const [key, index] of arms[0].touched) if (arms[1].touched.has(key)) path.touched.set(key, index);
    return bounded({ ...expr, args: [test, ...values] });
  }
}

/** `loop` labels the loop that `body` is in. It gives up on `break`, `switch` and all but tiny inner loops. */
export function passOf(body: readonly Stmt[], loop: Label): Pass {
  const path: Path = { values: new Map(), stores: new Map(), touched: new Map(), isConditional: false };
  const runner = new Runner(loop);
  runner.run(body, path);
  return {
    stores: [...path.stores.values()],
    carried: new Map([...path.values].filter(([scalar]) => !runner.locals.has(scalar))),
    result: path.result,
    conditional: runner.conditional.filter(({ array, index }) => !path.touched.has(elementKey(array, index))),
    apart: runner.apart,
  };
}
