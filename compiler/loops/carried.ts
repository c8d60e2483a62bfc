/** Sorts the variables that a loop carries from pass to pass into sums, extremes and flags. */
import type { Expr, Scalar } from "../ir.js";
import { mentions, sourceOf, structureOf } from "../walk.js";
import { integer, ranged } from "./ranged.js";
import { addendsOf, type Addend } from "./unroll.js";
import { unsuited } from "./unsuited.js";

/** `total += addends`. If `wrap` is given, the sum then goes through that operation, to at most 32 bits. */
export interface Sum {
  readonly total: Scalar;
  readonly addends: readonly Addend[];
  readonly wrap?: (sum: Expr) => Expr;
}

/** `best` keeps the greatest or the least `value`, and each companion takes its own value when `best` does. */
export interface Extreme {
  readonly best: Scalar;
  readonly value: Expr;
  readonly isGreatest: boolean;
  /** Of equal values, the first wins. */
  readonly keepsFirst: boolean;
  readonly companions: Map<Scalar, Expr>;
}

/** `if (test) flag = value`, for a constant value. */
export interface Flag {
  readonly flag: Scalar;
  readonly test: Expr;
  readonly value: Expr;
}

export interface Carried {
  readonly sums: Sum[];
  readonly extremes: Extreme[];
  readonly flags: Flag[];
}

const isRead = (expr: Expr, scalar: Scalar): boolean => sourceOf(expr) === scalar;

export function sumOfAddends(addends: readonly Addend[], zero: Expr): Expr {
  return addends.reduce(
    (sum, { expr, sign }) => (sum === zero && sign > 0 ? expr : ranged(sign > 0 ? "add" : "sub", sum, expr)),
    zero,
  );
}

/** What `next` adds to `total`, and the width that the sum is wrapped to: 0 for none, negative for unsigned. */
function increment(next: Expr, total: Scalar): { addends: Addend[]; bits: number } | undefined {
  if (isRead(next, total)) return { addends: [], bits: 0 };
  if (next.kind !== "op") return undefined;
  const [a, b, c] = next.args;
  if (next.op === "wrap" || next.op === "toUint32") {
    const inner = increment(a, total);
    const bits = b ? b.range!.lo : -32;
    return inner && bits <= 32 && (inner.bits === 0 || inner.bits === bits) ? { ...inner, bits } : undefined;
  }
  if (next.op === "select") {
    const [yes, no] = [b, c].map((arm) => increment(arm, total));
    if (!yes || !no || mentions(a, total)) return undefined;
    const bits = yes.bits || no.bits;
    // An arm that does not wrap is right only if `total` already lies within the wrap.
    const { lo, hi } = ranged(bits < 0 ? "toUint32" : "wrap", next, bits || 54).range!;
    if ((no.bits || bits) !== bits || lo > total.range!.lo || hi < total.range!.hi) return undefined;
    const [more, less] = [yes, no].map(({ addends }) => sumOfAddends(addends, integer(0, next.span)));
    return { addends: [{ expr: ranged("select", a, more, less), sign: 1 }], bits };
  }
  const all = addendsOf(next);
  const own = all.filter(({ expr }) => mentions(expr, total));
  const inner =
    all.length > 1 && own.length === 1 && own[0].sign > 0 ? increment(own[0].expr, total) : undefined;
  if (!inner || inner.bits !== 0) return undefined;
  return { addends: [...inner.addends, ...all.filter((addend) => addend !== own[0])], bits: 0 };
}

function asSum(total: Scalar, next: Expr): Sum | undefined {
  // A wrap inside a wrap of the same width changes nothing.
  const flattened = (expr: Expr, bits: number): Expr => {
    if (expr.kind !== "op" || !mentions(expr, total)) return expr;
    if (expr.op === "wrap" && expr.args[1].range!.lo === bits) return flattened(expr.args[0], bits);
    const isSum = expr.op === "add" || expr.op === "sub";
    return isSum ? { ...expr, args: expr.args.map((arg) => flattened(arg, bits)) } : expr;
  };
  const isWrapped = next.kind === "op" && next.op === "wrap";
  const found = increment(
    isWrapped ? { ...next, args: [flattened(next.args[0], next.args[1].range!.lo), next.args[1]] } : next,
    total,
  );
  if (!found) return undefined;
  const { addends, bits } = found;
  const wrap = (sum: Expr): Expr => (bits < 0 ? ranged("toUint32", sum) : ranged("wrap", sum, bits));
  return { total, addends, wrap: bits === 0 ? undefined : wrap };
}

/** `next` as "`value` if `test` is `sense`, and otherwise unchanged". */
function asChoice(scalar: Scalar, next: Expr): { test: Expr; sense: boolean; value: Expr } | undefined {
  if (next.kind !== "op" || next.op !== "select") return undefined;
  const [test, yes, no] = next.args;
  const sense = isRead(no, scalar);
  if (!sense && !isRead(yes, scalar)) return undefined;
  const value = sense ? yes : no;
  const isNegated = test.kind === "op" && test.op === "not";
  return isNegated ? { test: test.args[0], sense: !sense, value } : { test, sense, value };
}

const choiceKey = (choice: ReturnType<typeof asChoice>): string | undefined =>
  choice && `${choice.sense} ${structureOf(choice.test)}`;

function asExtreme(best: Scalar, next: Expr): Extreme | undefined {
  const companions = new Map<Scalar, Expr>();
  if (next.kind === "op" && (next.op === "min" || next.op === "max")) {
    const operands = (expr: Expr): Expr[] =>
      expr.kind === "op" && expr.op === next.op ? expr.args.flatMap(operands) : [expr];
    const others = operands(next).filter((operand) => !isRead(operand, best));
    if (others.length === 0 || others.length === operands(next).length) return undefined;
    const value = others.reduce((a, b) => ranged(next.op as "min" | "max", a, b));
    return { best, value, isGreatest: next.op === "max", keepsFirst: true, companions };
  }
  const choice = asChoice(best, next);
  if (choice?.test.kind !== "op" || !/^[lg][te]$/.test(choice.test.op)) return undefined;
  const { op, args } = choice.test;
  const side = args.findIndex((arg) => !isRead(arg, best));
  if (side < 0 || !isRead(args[1 - side], best) || structureOf(args[side]) !== structureOf(choice.value))
    return undefined;
  const isGreatest = (op.startsWith("g") === (side === 0)) === choice.sense;
  return { best, value: args[side], isGreatest, keepsFirst: op.endsWith("t") === choice.sense, companions };
}

function asFlag(flag: Scalar, next: Expr): Flag | undefined {
  if (next.kind !== "op") return undefined;
  if (next.op === "either" && isRead(next.args[1], flag))
    return { flag, test: next.args[0], value: integer(1, next.span) };
  const choice = asChoice(flag, next);
  if (choice?.value.kind !== "const") return undefined;
  return { flag, test: choice.sense ? choice.test : ranged("not", choice.test), value: choice.value };
}

/** Gives up if any variable is of no known kind. Whether one's value reads another is for the caller to see. */
export function sortCarried(carried: ReadonlyMap<Scalar, Expr>): Carried {
  const found: Carried = { sums: [], extremes: [], flags: [] };
  const byChoice = new Map<string | undefined, Extreme>();
  const others = [...carried].filter(([scalar, next]) => {
    const extreme = asExtreme(scalar, next);
    if (extreme) found.extremes.push(extreme);
    if (extreme) byChoice.set(choiceKey(asChoice(scalar, next)), extreme);
    return !extreme;
  });
  for (const [scalar, next] of others) {
    const choice = asChoice(scalar, next);
    const leader = choice && byChoice.get(choiceKey(choice));
    const sum = asSum(scalar, next);
    if (leader) leader.companions.set(scalar, choice.value);
    else if (sum) found.sums.push(sum);
    else found.flags.push(asFlag(scalar, next) ?? unsuited("a variable that depends on the pass before"));
  }
  return found;
}
