/** `fill`, `set` and `copyWithin` become plain loops, so the analysis and the targets need not know them. */
import type { ts } from "#ts-morph";
import { constant, operation, read } from "../build.js";
import { diagnostics } from "../diagnostics.js";
import { mayAlias } from "../footprint.js";
import type { Expr, Label, Span, Storage } from "../ir.js";
import { range, SAFE } from "../range.js";
import type { Frame } from "./frame.js";
import { arrayLength } from "./places.js";
import { store } from "./targets.js";
import { NUMBER } from "./types.js";
import { asArray, asInteger, integer, VOID, type Value } from "./values.js";

/** Emits `for (let i = from; i < to; i++) body(i)`, or the same passes in reverse. */
export function emitCountedLoop(
  frame: Frame,
  {
    from,
    to,
    label = { name: "each" },
    reversed = false,
  }: { from: Expr; to: Expr; label?: Label; reversed?: boolean },
  span: Span,
  body: (index: Expr) => void,
): void {
  const scalar = frame.local("i", NUMBER, span);
  const index = (): Expr => read(scalar, span);
  const one = constant(1, span);
  frame.emit({
    kind: "loop",
    label,
    init: [{ kind: "let", scalar, value: reversed ? operation("sub", [to, one], span) : from, span }],
    test: reversed ? operation("ge", [index(), from], span) : operation("lt", [index(), to], span),
    body: frame.branch(() => body(index())),
    update: [
      { kind: "assign", scalar, value: operation(reversed ? "sub" : "add", [index(), one], span), span },
    ],
    span,
  });
}

function offsetBy(index: Expr, offset: Expr, span: Span): Expr {
  return offset.kind === "const" && offset.value === 0 ? index : operation("add", [index, offset], span);
}

/** JavaScript counts a negative position from the end, or throws; here it must be proved not to be negative. */
function expectNotNegative(frame: Frame, value: Expr, what: string, span: Span): void {
  frame.emit({ kind: "expect", value, bounds: range(0, SAFE.hi), what, span });
}

export function lowerArrayMethod(
  frame: Frame,
  array: Storage,
  method: string,
  args: readonly Value[],
  node: ts.Node,
): Value {
  const span = frame.span(node);
  const argument = (i: number, otherwise: () => Expr): Expr =>
    i < args.length ? frame.pin(integer(asInteger(args[i], span))).expr : otherwise();
  for (const extra of args.slice(method === "set" ? 2 : 3)) frame.discard(extra);
  const zero = (): Expr => constant(0, span);
  const length = (): Expr => arrayLength(frame, array, span);

  if (method === "fill" && args.length >= 1) {
    const [value, from, to] = [argument(0, zero), argument(1, zero), argument(2, length)];
    expectNotNegative(frame, to, "The end of fill", span);
    emitCountedLoop(frame, { from, to }, span, (i) => store(frame, array, i, value, span));
  } else if (method === "set" && args.length >= 1) {
    if (args[0].kind === "refused") return VOID;
    const source = asArray(args[0], span);
    const offset = argument(1, zero);
    const count = arrayLength(frame, source, span);
    expectNotNegative(frame, offset, "The offset of set", span);
    const room = operation("sub", [length(), offsetBy(count, offset, span)], span);
    expectNotNegative(frame, room, `The room left in ${array.name} after this set`, span);
    // Two arguments may start at the same element, and then the copy must not overtake what it reads.
    const reversed = mayAlias(source, array) && !(offset.kind === "const" && offset.value === 0);
    emitCountedLoop(frame, { from: zero(), to: count, reversed }, span, (index) =>
      store(frame, array, offsetBy(index, offset, span), { kind: "load", array: source, index, span }, span),
    );
  } else if (method === "copyWithin" && args.length >= 2) {
    const size = frame.needConstant(length(), "The array's length in copyWithin");
    const [target, start, end] = [argument(0, zero), argument(1, zero), argument(2, length)]
      .map((position) => frame.needConstant(position, "A position in copyWithin"))
      .map((position) => (position < 0 ? Math.max(0, size + position) : Math.min(size, position)));
    const to = constant(Math.min(end - start, size - target), span);
    emitCountedLoop(frame, { from: zero(), to, reversed: target > start }, span, (i) => {
      const value: Expr = { kind: "load", array, index: offsetBy(i, constant(start, span), span), span };
      store(frame, array, offsetBy(i, constant(target, span), span), value, span);
    });
  } else if (["subarray", "slice", "map", "filter", "push", "concat", "unshift"].includes(method)) {
    throw frame.refusal(node, diagnostics.allocation(`${method}()`));
  } else {
    throw frame.refusal(
      node,
      diagnostics.unsupported(`This call of ${method}()`, "Use fill, set, copyWithin or a loop."),
    );
  }
  return method === "set" ? VOID : { kind: "array", storage: array };
}
