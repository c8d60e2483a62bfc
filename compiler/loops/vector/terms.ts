/**
 * Loops that add several scaled rows of 16-bit pairs to an array, as an update by complex columns does. A machine
 * whose dual products always sum across the lanes does better with one pass at a time, and a term in each lane.
 */
import type { Expr } from "../../ir.js";
import { fits, INT32 } from "../../range.js";
import { strideOf } from "../memory.js";
import type { Pass, Store } from "../pass.js";
import { declare, held, integer, ranged, temporary } from "../ranged.js";
import { addendsOf, advanced, unwrapped32 } from "../unroll.js";
import { unsuited } from "../unsuited.js";
import type { Address, Operation, Register, Step, Vector } from "./description.js";
import { halfOf } from "./halves.js";
import type { Lanes } from "./lanes.js";
import { isWhole, shortProducts, takePairs } from "./products.js";
import { repeated } from "./repeat.js";

const MOST_COPIES = 16;

/** A pair that moves on by one word a pass, times two fixed weights. */
interface Term {
  readonly pair: Operation;
  /** In the halves of one word. */
  readonly weights: Expr;
  readonly op: "sumDualAdd" | "sumDualSub";
  readonly sign: 1 | -1;
}

/** A store of `start` plus one vector of terms, which all have the same signs. */
interface Update {
  readonly store: Store;
  readonly start?: Expr;
  readonly terms: readonly Term[];
  readonly narrowed: (sum: Expr) => Expr;
}

const fixedValue = (value: Vector): Expr | undefined =>
  value.kind === "vector" && value.op === "splat" ? (value.args[0] as Expr) : undefined;

function updateOf(lanes: Lanes, store: Store): Update {
  const { counted, machine } = lanes.graph;
  const { value } = store;
  const wraps = value.kind === "op" && value.op === "wrap" && value.args[1].range!.lo <= 32;
  if (!wraps && !fits(value.range!, INT32)) unsuited("a sum of over 32 bits");
  const { products, others } = shortProducts(
    lanes,
    addendsOf(wraps ? (unwrapped32(value.args[0]) ?? value.args[0]) : value),
  );
  const terms = takePairs(products, (p, q): Term | undefined => {
    const pair = halfOf(p.a).word;
    const [low, high] = [p.b, q.b].map(fixedValue);
    if (!isWhole(p.a, q.a) || !low || !high || pair.kind !== "vector" || pair.op !== "loadPairs")
      return undefined;
    if (strideOf((pair.args[0] as Address).index, counted) !== 2) return undefined;
    const weights = ranged("or", ranged("and", low, 0xffff), ranged("shl32", high, 16));
    const { sign } = p.addend;
    return { pair, weights, sign, op: sign === q.addend.sign ? "sumDualAdd" : "sumDualSub" };
  });
  const isAlike = terms.every(({ op, sign }) => op === terms[0].op && sign === terms[0].sign);
  if (products.length > 0 || terms.length !== machine.lanes || !isAlike) unsuited("not one vector of terms");
  const isPlain = others.every(
    ({ expr, sign }) => sign > 0 && expr.kind === "load" && fits(expr.range!, INT32),
  );
  if (others.length > 1 || !isPlain) unsuited("other work on every pass");
  const narrowed = (sum: Expr): Expr =>
    wraps ? { ...value, args: [sum, value.args[1]] } : { ...sum, range: value.range };
  return { store, start: others[0]?.expr, terms, narrowed };
}

/**
 * What must hold, beyond all that blocks.ts has required of the loop.
 *
 * - It counts upward, and carries no variable.
 * - Each store is of at most one word plus one term for each lane, and wraps or fits 32 bits.
 * - Every store has the same pairs, each once.
 */
function preconditions(lanes: Lanes, { stores, carried }: Pass): Update[] {
  if (carried.size > 0 || lanes.graph.counted.step < 0) unsuited("no use for terms in lanes");
  const updates = stores.map((store) => updateOf(lanes, store));
  const pairs = updates[0].terms.map(({ pair }) => pair);
  return updates.map((update) => {
    const terms = pairs.map(
      (pair) => update.terms.find((term) => term.pair === pair) ?? unsuited("other pairs"),
    );
    return new Set(terms).size === update.terms.length
      ? { ...update, terms }
      : unsuited("a pair in two terms");
  });
}

/**
 * For a machine with `gatherNext`: steps that do every pass if the pairs are aligned as words, and otherwise none.
 * There must be a pass.
 */
export function acrossTerms(lanes: Lanes, whole: Pass): Step[] {
  const { graph } = lanes;
  const { counted } = graph;
  const { span } = counted.first;
  const updates = preconditions(lanes, whole);
  const pairs = updates[0].terms.map(({ pair }) => pair);
  const vector = (name: string, changes: boolean): Register => ({
    kind: "register",
    name,
    isMask: false,
    changes,
  });
  const declared = (to: Register, value: Vector): Step => ({ kind: "set", to, value, declares: true });

  const weights = updates.map(() => vector("weights", false));
  const weigh = updates.map(({ terms }, i) =>
    declared(weights[i], graph.of("fourOf", ...terms.map((term) => term.weights))),
  );
  const places = vector("places", true);
  const pass = (ahead: number): Step[] => {
    const words = vector("lanes", false);
    const at = (expr: Expr): Expr => advanced(expr, counted, ahead);
    // Elements that are read together are loaded together.
    const starts = updates.map(() => temporary("start", INT32, span));
    const sums = updates.map(({ terms: [{ op, sign }] }, i) => {
      const to = temporary("sum", INT32, span);
      const from = held(starts[i]);
      const value = graph.of(op, sign > 0 ? from : ranged("neg", from), words, weights[i]);
      return { to, value, sum: sign > 0 ? held(to) : ranged("wrap", ranged("neg", held(to)), 32) };
    });
    return [
      ...updates.map(({ start }, i): Step => ({
        kind: "scalar",
        stmt: declare(starts[i], start ? at(start) : integer(0, span)),
      })),
      declared(words, graph.of("gatherNext", places)),
      ...sums.map(({ to, value }): Step => ({ kind: "set", to, value, declares: true })),
      ...updates.map(({ store: { array, index }, narrowed }, i): Step => ({
        kind: "scalar",
        stmt: { kind: "store", array, index: at(index), value: narrowed(sums[i].sum), span },
      })),
    ];
  };
  const repeat = (copies: number): Step => repeated(counted, copies, 1, pass);
  const copies = Math.min(MOST_COPIES, counted.passes ?? MOST_COPIES / 4);
  const loops = [repeat(copies), ...(counted.passes && counted.passes % copies === 0 ? [] : [repeat(1)])];

  const odd = temporary("odd", INT32, span);
  const isOdd = graph.of("not", graph.of("equal", graph.of("and", places, 3), 0));
  return [
    declared(places, graph.of("placesOf", ...pairs.map(({ args }) => args[0]))),
    { kind: "set", to: odd, value: graph.of("any", isOdd), declares: true },
    {
      kind: "when",
      conditions: { tests: [ranged("eq", held(odd), 0)], apart: [] },
      body: [...weigh, ...loops],
    },
  ];
}
