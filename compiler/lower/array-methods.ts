/** `fill`, `set`, `copyWithin` and `slice` become plain loops, so the analysis and the targets need not know them. */
import type { ts } from "#ts-morph";
import { constant, operation, read } from "../build.js";
import { diagnostics } from "../diagnostics.js";
import { mayAlias } from "../footprint.js";
import type { Expr, Label, Span } from "../ir.js";
import { choose } from "./choices.js";
import type { Frame } from "./frame.js";
import { copyOf } from "./scratch.js";
import { store } from "./targets.js";
import { NUMBER } from "./types.js";
import { asInteger, integer, REFUSED, VOID, type Value, type View } from "./values.js";
import { asView, expectNotNegative, indexIn, lengthBetween, offsetBy, partOf, positionIn } from "./views.js";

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

/** Copies all of `source` to the start of `target`, as if through a buffer. */
export function copyElements(frame: Frame, source: View, target: View, span: Span): void {
  const all = { from: constant(0, span), to: source.length };
  const copy = (reversed: boolean) => (): Value => {
    emitCountedLoop(frame, { ...all, reversed }, span, (i) => {
      const value: Expr = {
        kind: "load",
        array: source.storage,
        index: offsetBy(i, source.offset, span),
        span,
      };
      store(frame, target.storage, offsetBy(i, target.offset, span), value, span);
    });
    return VOID;
  };
  // Two arguments may start at the same element, and then the copy must not overtake what it reads.
  const lead = mayAlias(source.storage, target.storage)
    ? lengthBetween(source.offset, target.offset, span)
    : constant(0, span);
  const startsAtZero = source.offset.kind === "const" && source.offset.value === 0;
  const isAhead =
    startsAtZero && lead.kind !== "const"
      ? constant(1, span)
      : operation("gt", [lead, constant(0, span)], span);
  choose(frame, isAhead, [copy(true), copy(false)], "effect", span);
}

function lowerCopyWithin(
  frame: Frame,
  whole: View,
  positions: readonly (Expr | undefined)[],
  span: Span,
): void {
  for (const position of positions) if (position) frame.wishConstant(position);
  const [target, ...ends] = positions;
  const source = partOf(frame, whole, ends, span);
  const rest = partOf(frame, whole, [target], span);
  const length = frame.stable(operation("min", [source.length, rest.length], span), "count");
  copyElements(frame, { ...source, length }, rest, span);
}

const TYPED_ONLY = ["set", "subarray"];

export function lowerArrayMethod(
  frame: Frame,
  receiver: Value,
  method: string,
  args: readonly Value[],
  node: ts.Node,
): Value {
  const span = frame.span(node);
  if (args.some(({ kind }) => kind === "refused")) return REFUSED;
  const whole = asView(frame, receiver, span);
  const { storage, offset } = whole;
  const given = (i: number): Expr | undefined => (i < args.length ? asInteger(args[i], span) : undefined);
  const argument = (i: number, otherwise: Expr): Expr => frame.pin(integer(given(i) ?? otherwise)).expr;
  const zero = constant(0, span);
  for (const extra of args.slice(method === "fill" || method === "copyWithin" ? 3 : 2)) frame.discard(extra);
  if (TYPED_ONLY.includes(method) && storage.type === NUMBER)
    throw frame.refusal(node, diagnostics.mismatch(`a typed array for ${method}()`, "a plain array"));

  if (method === "fill" && args.length >= 1) {
    const [value, from, to] = [argument(0, zero), argument(1, zero), argument(2, whole.length)].map(
      (each, i) =>
        i > 0 && each.kind === "const" && whole.length.kind === "const" && each !== whole.length
          ? positionIn(frame, whole, each, span)
          : each,
    );
    expectNotNegative(frame, to, "The end of fill", span);
    emitCountedLoop(frame, { from, to }, span, (i) => {
      store(
        frame,
        storage,
        args.length > 1 ? indexIn(frame, receiver, i, span) : offsetBy(i, offset, span),
        value,
        span,
      );
    });
    return receiver;
  }
  if (method === "set" && args.length >= 1) {
    const source = asView(frame, args[0], span);
    const at = argument(1, zero);
    expectNotNegative(frame, at, "The offset of set", span);
    const room = operation("sub", [whole.length, offsetBy(source.length, at, span)], span);
    expectNotNegative(frame, room, `The room left in ${storage.name} after this set`, span);
    copyElements(frame, source, { ...whole, offset: offsetBy(at, offset, span) }, span);
    return VOID;
  }
  if (method === "copyWithin" && args.length >= 2) {
    lowerCopyWithin(frame, whole, [given(0), given(1), given(2)], span);
    return receiver;
  }
  if (method === "subarray" || method === "slice") {
    const part = partOf(frame, whole, [given(0), given(1)], span);
    return method === "slice" ? copyOf(frame, storage.type, part, node) : part;
  }
  if (["map", "filter", "push", "concat", "unshift"].includes(method))
    throw frame.refusal(node, diagnostics.allocation(`${method}()`));
  throw frame.refusal(
    node,
    diagnostics.unsupported(
      `This call of ${method}()`,
      "Write a for loop. Arrays have fill, set, copyWithin, subarray and slice.",
    ),
  );
}
