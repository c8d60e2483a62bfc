/** Rewrites an entry point to take arrays as streams: word by word if it sweeps them, and else through a buffer. */
import type { Cell, Expr, Func, Scalar, Stmt, Storage } from "../../compiler/ir.js";
import { range } from "../../compiler/range.js";
import { isStorage, rewritten, scalarParams } from "../../compiler/walk.js";
import {
  eachIndex,
  element,
  lengthOf,
  fill,
  freshId,
  invoke,
  local,
  number,
  offset,
  procedure,
  replaced,
  valueOf,
  wordsOf,
} from "./build.js";
import { overwrites, sweepOf, type Sweep } from "./sweeps.js";

export interface Stream {
  /** The function's parameter. It is an output if it is `written`. */
  readonly array: Storage;
  /** The entry point's argument that it carries. */
  readonly argument: Storage;
  /** Moves one word: takes the stream, the word's index and, for an output, its value. Each tool prints its own. */
  readonly transfer: Func;
  /** Words past the last multiple of this are dropped from an input, and are 0 in an output. */
  readonly group: number;
}

export interface Streamed {
  /** Callees first. The last is the one to call. */
  readonly functions: readonly Func[];
  readonly streams: readonly Stream[];
  /** Arguments that are now arrays on the chip. */
  readonly buffers: readonly Storage[];
}

function streamOf(array: Storage, argument: Storage, group = 1): Stream {
  const { span, written } = array;
  const index = local("index", range(0, wordsOf(array) - 1), span);
  const word = local("word", array.type.bounds, span);
  // The body only tells footprints that either direction changes the stream.
  const body: Stmt[] = [{ kind: "store", array, index: valueOf(index), value: valueOf(word), span }];
  const name = `${written ? "put" : "get"}_${argument.name}`;
  const transfer = written
    ? procedure(name, [array, index, word], body, span)
    : { ...procedure(name, [array, index], body, span), result: word };
  return { array, argument, transfer, group };
}

/** Moves the words after the last whole group, so that the next call finds the stream in step. */
function moveTail({ array, transfer, group }: Stream): Stmt[] {
  if (group === 1) return [];
  const { span, written } = array;
  const length = lengthOf(array);
  const spare: Expr = {
    kind: "op",
    op: "rem",
    args: [length, number(group, span)],
    range: range(0, group - 1),
    span,
  };
  const first: Expr = {
    kind: "op",
    op: "sub",
    args: [length, spare],
    range: range(0, length.range!.hi),
    span,
  };
  return [
    eachIndex(array, first, group - 1, (index) =>
      invoke(transfer, written ? [index, number(0, span)] : [index]),
    ),
  ];
}

/** Each pass takes its input words at its start, and gives its output words at its end. */
function wordByWord(func: Func, swept: readonly (readonly [Stream, Sweep])[]): Func {
  const held = new Map<unknown, Scalar>();
  const around = swept.map(([{ array, transfer }, { loop, counted, width, accesses }]) => {
    const { span } = loop;
    const words = Array.from({ length: width }, (_, k) =>
      local(`${array.name}_${width > 1 ? k : "word"}`, array.type.bounds, span),
    );
    for (const { site, walk } of accesses) held.set(site, words[walk!.constant]);
    const stride = width / counted.step;
    const scaled: Expr = {
      kind: "op",
      op: "mul",
      args: [number(stride, span), valueOf(counted.counter)],
      span,
    };
    const first = {
      ...(stride === 1 ? valueOf(counted.counter) : scaled),
      range: range(0, Math.max(0, wordsOf(array) - width)),
    };
    const start = words.map((scalar, k): Stmt =>
      array.written ? { kind: "let", scalar, span } : invoke(transfer, [offset(first, k)], scalar),
    );
    const end = array.written
      ? words.map((word, k) => invoke(transfer, [offset(first, k), valueOf(word)]))
      : [];
    return { loop, start, end };
  });
  const body = rewritten(
    func.body,
    (expr) =>
      replaced(expr, (part) =>
        held.has(part) ? { ...valueOf(held.get(part)!), range: part.range } : undefined,
      ),
    (copy, original) => {
      if (copy.kind === "store" && held.has(original))
        return [{ kind: "assign", scalar: held.get(original)!, value: copy.value, span: copy.span }];
      if (copy.kind !== "loop") return [copy];
      const own = around.filter(({ loop }) => loop === original);
      const tails = swept.flatMap(([stream, { loop }]) => (loop === original ? moveTail(stream) : []));
      return [
        {
          ...copy,
          body: [...own.flatMap(({ start }) => start), ...copy.body, ...own.flatMap(({ end }) => end)],
        },
        ...tails,
      ];
    },
  );
  return { ...func, body };
}

/** A function that fills the buffers from their streams, calls `func`, and empties those that it wrote. */
function buffered(
  func: Func,
  buffers: readonly Storage[],
  original: Func,
): { wrapper: Func; streams: Stream[] } {
  const twin = (buffer: Storage, written: boolean): Stream =>
    streamOf({ ...buffer, id: freshId(), written }, buffer);
  const inputs = buffers
    .filter((buffer) => !overwrites(original, buffer))
    .map((buffer) => twin(buffer, false));
  const outputs = buffers.filter(({ written }) => written).map((buffer) => twin(buffer, true));
  const streams = [...inputs, ...outputs];
  const params = func.params.flatMap((cell): Cell[] =>
    isStorage(cell) && buffers.includes(cell)
      ? streams.filter(({ argument }) => argument === cell).map(({ array }) => array)
      : [cell],
  );
  const { span } = func;
  const result: Scalar | undefined = func.result && {
    ...func.result,
    id: freshId(),
    kind: "local",
    name: "result",
  };
  const body: Stmt[] = [
    ...inputs.map(({ array, argument }) => fill(argument, (i) => element(array, i))),
    invoke(func, scalarParams(func).map(valueOf), result),
    ...outputs.map(({ array, argument }) => fill(array, (i) => element(argument, i))),
    ...(result ? [{ kind: "return", value: valueOf(result), span } as const] : []),
  ];
  const copying = { ...procedure(`${func.name}_streamed`, params, body, span), result: func.result };
  return {
    wrapper: wordByWord(
      copying,
      streams.map((stream) => [stream, sweepOf(copying, stream.array)!]),
    ),
    streams,
  };
}

/** The top function computes the lengths that an entry point would derive for itself. */
function withoutTiedLengths(func: Func): Func {
  const body = func.body.filter((stmt) => !(stmt.kind === "let" && stmt.scalar.kind === "length"));
  return body.length === func.body.length ? func : { ...func, body };
}

export function withStreams(func: Func, arrays: readonly Storage[]): Streamed {
  const swept = arrays.flatMap((array) => {
    const sweep = sweepOf(func, array);
    return sweep ? [[streamOf(array, array, sweep.hasTail ? sweep.width : 1), sweep] as const] : [];
  });
  const direct = swept.map(([stream]) => stream);
  const inner = withoutTiedLengths(swept.length > 0 ? wordByWord(func, swept) : func);
  const buffers = arrays.filter((array) => !direct.some((stream) => stream.array === array));
  if (buffers.length === 0) return { functions: [inner], streams: direct, buffers };
  const { wrapper, streams } = buffered(inner, buffers, func);
  return { functions: [inner, wrapper], streams: [...direct, ...streams], buffers };
}
