/** A loop's sums, as partial sums that are added to the total after it. */
import type { Expr, Scalar } from "../../ir.js";
import { fits, INT32, magnitude, negated, plus, range, UINT32, type Range } from "../../range.js";
import type { Sum } from "../carried.js";
import { assign, declare, held, integer, ranged, temporary } from "../ranged.js";
import { factorsOf, isWord, splitProduct } from "../split.js";
import type { Addend } from "../unroll.js";
import { unsuited } from "../unsuited.js";
import type { Operand, Primitive, Register, Step, Vector } from "./description.js";
import type { Graph } from "./graph.js";
import { halfOf } from "./halves.js";
import type { Lanes } from "./lanes.js";
import { addUp, isWhole, partsOf, shortProducts, takePairs, type Part } from "./products.js";

/** One carried variable, or a few that belong together. */
export interface Reducer {
  /** Takes in one block. `at` gives an expression of the pass as it is in each pass of a lane. */
  block(lanes: Lanes, at: (expr: Expr) => Expr[]): Step[];
  /** For after the loop. */
  finish(): Step[];
  /** The most passes that may go between the start and `finish`. */
  readonly capacity?: number;
}

export const update = (to: Register | Scalar, value: Vector): Step => ({
  kind: "set",
  to,
  value,
  declares: false,
});

/** Appends a step that takes a vector across its lanes, and gives the result. */
export function across(steps: Step[], graph: Graph, op: "total" | "least" | "greatest", value: Vector): Expr {
  const to = temporary(op, INT32, graph.counted.first.span);
  steps.push({ kind: "set", to, value: graph.of(op, value), declares: true });
  return held(to);
}

const spread = (addends: readonly Addend[], at: (expr: Expr) => Expr[]): Addend[] =>
  addends.flatMap(({ expr, sign }) => at(expr).map((each) => ({ expr: each, sign })));

/** The total becomes itself plus `more`. If `isModular`, only the low 32 bits of `more` are right. */
function addTo({ total, wrap }: Sum, more: Expr, isModular: boolean): Step {
  const sum = ranged("add", held(total), more);
  const exact = !isModular
    ? sum
    : fits(total.range!, INT32)
      ? ranged("wrap", sum, 32)
      : ranged("toUint32", sum);
  return { kind: "scalar", stmt: assign(total, wrap?.(sum) ?? exact) };
}

function inLanes(graph: Graph, sum: Sum, isModular: boolean): Reducer {
  const partial = graph.accumulator(`${sum.total.name}Lanes`, graph.constant(0));
  return {
    block: (lanes, at) => [update(partial, addUp(graph, partsOf(lanes, spread(sum.addends, at)), partial))],
    finish() {
      const steps: Step[] = [];
      const more = across(steps, graph, "total", partial);
      return [...steps, addTo(sum, more, isModular)];
    },
  };
}

/** Parts of at most 32 bits that the high halves' sum and the low halves' sum can each take. */
const MOST_PARTS = 2 ** 15;

/**
 * A sum of over 32 bits, in two 32-bit ones: that of the values, which wraps, and that of their high halves,
 * which does not. The difference between them is the sum of the low halves.
 */
function inHalves(graph: Graph, sum: Sum): Reducer {
  const byScale = new Map<number, Addend[]>();
  const put = (scale: number, addend: Addend): unknown =>
    byScale.set(scale, [...(byScale.get(scale) ?? []), addend]);
  for (const { expr, sign } of sum.addends) {
    const factors = isWord(expr) ? undefined : (factorsOf(expr) ?? unsuited("an addend of over 32 bits"));
    const split = factors && (splitProduct(factors[0], factors[1]) ?? unsuited("a product of over 47 bits"));
    put(1, { expr: split?.low ?? expr, sign });
    if (split) put(2 ** split.bits, { expr: split.high, sign });
  }
  const pairs = new Map<number, Register[]>();
  const signedRange = ({ range, sign }: Part): Range => (sign > 0 ? range : negated(range));
  const take = (parts: readonly Part[], scale: number): [Register, Vector][] => {
    const whole = parts.map(signedRange).reduce(plus);
    const sign = fits(whole, INT32) || fits(whole, UINT32) ? 1 : -1;
    const turned = sign > 0 ? whole : negated(whole);
    const value = addUp(
      graph,
      parts.map((part) => ({ ...part, sign: part.sign === sign ? 1 : -1 })),
    );
    if (!pairs.has(sign * scale))
      pairs.set(
        sign * scale,
        ["Low", "High"].map((half) => graph.accumulator(sum.total.name + half, graph.constant(0))),
      );
    const [low, high] = pairs.get(sign * scale)!;
    const top = graph.of(fits(turned, INT32) ? "shr" : "ushr", value, 16);
    return [
      [low, value],
      [high, top],
    ];
  };
  const fitsLane = (r: Range): boolean =>
    [r, negated(r)].some((way) => fits(way, INT32) || fits(way, UINT32));
  return {
    capacity: MOST_PARTS / [...byScale.values()].flat().length,
    block(lanes, at) {
      const next = new Map<Register, Vector>();
      for (const [scale, addends] of byScale) {
        const groups: Part[][] = [];
        for (const part of partsOf(lanes, spread(addends, at))) {
          const open = groups.find((group) => fitsLane([...group, part].map(signedRange).reduce(plus)));
          if (open) open.push(part);
          else groups.push([part]);
        }
        for (const [to, value] of groups.flatMap((group) => take(group, scale)))
          next.set(to, graph.of("add", next.get(to) ?? to, value));
      }
      return [...next].map(([to, value]) => update(to, value));
    },
    finish() {
      const steps: Step[] = [];
      const terms = [...pairs].map(([scale, [low, high]]) => {
        const upper = ranged("mul", across(steps, graph, "total", high), 2 ** 16);
        const both = ranged(
          "add",
          upper,
          across(steps, graph, "total", graph.of("sub", low, graph.of("shl", high, 16))),
        );
        return scale === 1 ? both : ranged("mul", both, scale);
      });
      return [
        ...steps,
        addTo(
          sum,
          terms.reduce((a, b) => ranged("add", a, b)),
          false,
        ),
      ];
    },
  };
}

/** For a machine that sums across lanes as it goes. What is subtracted has a partial sum of its own. */
function inScalars(graph: Graph, sum: Sum, isModular: boolean, bounds: Range): Reducer {
  const { span, name } = sum.total;
  const isWide = !isModular && !fits(bounds, INT32);
  const partials = new Map<number, Scalar>();
  const into = (sign: number, op: string, ...args: Operand[]): Step => {
    if (!partials.has(sign)) {
      partials.set(sign, temporary(`${name}${sign > 0 ? "More" : "Less"}`, isWide ? bounds : INT32, span));
      graph.before.push({ kind: "scalar", stmt: declare(partials.get(sign)!, integer(0, span)) });
    }
    const partial = partials.get(sign)!;
    return update(partial, graph.of(`${op}${isWide ? 64 : ""}` as Primitive, held(partial), ...args));
  };
  return {
    block(lanes, at) {
      const { products, others } = shortProducts(lanes, spread(sum.addends, at));
      const dual = (isWanted: (sign: number) => boolean): Step[] =>
        takePairs(products, (p, q) => {
          const isCrossed = isWhole(q.b, p.b);
          if (!isWhole(p.a, q.a) || !(isCrossed || isWhole(p.b, q.b)) || !isWanted(p.addend.sign))
            return undefined;
          const op = `sumDual${p.addend.sign === q.addend.sign ? "Add" : "Sub"}${isCrossed ? "X" : ""}`;
          return { sign: p.addend.sign, op, words: [p.a, p.b].map((value) => halfOf(value).word) };
        }).map(({ sign, op, words }) => into(sign, op, ...words));
      const duals = [...dual((sign) => sign > 0), ...dual((sign) => sign < 0)];
      const singles = [...others, ...products.map(({ addend }) => addend)].map(({ expr, sign }) => {
        const operands = factorsOf(expr) ?? [expr];
        if (isWide && !operands.every((operand) => fits(operand.range!, INT32)))
          unsuited("an addend of over 32 bits");
        return into(
          sign,
          operands.length > 1 ? "sumProducts" : "sumLanes",
          ...operands.map((operand) => lanes.of(operand)),
        );
      });
      return [...duals, ...singles];
    },
    finish() {
      const [more, less] = [1, -1].map((sign) => partials.get(sign));
      const added = more ? held(more) : integer(0, span);
      const net = less ? ranged("sub", added, held(less)) : added;
      return [addTo(sum, net, isModular)];
    },
  };
}

/** `trips` bounds the loop's passes. */
export function sumReducer(graph: Graph, sum: Sum, trips: number): Reducer {
  const most = trips * sum.addends.reduce((all, { expr }) => all + magnitude(expr.range!), 0);
  const isModular = !!sum.wrap || isWord(held(sum.total));
  if (!isModular && most >= 2 ** 60) unsuited("partial sums of over 60 bits");
  const bounds = range(-most, most);
  if (graph.has("sumLanes")) return inScalars(graph, sum, isModular, bounds);
  return isModular || fits(bounds, INT32) ? inLanes(graph, sum, isModular) : inHalves(graph, sum);
}
