/** Minima, maxima, arg-max and flags. Each lane keeps its own, and the lanes are compared after the loop. */
import type { Expr, Scalar } from "../../ir.js";
import { INT32 } from "../../range.js";
import { sourceOf } from "../../walk.js";
import type { Extreme, Flag } from "../carried.js";
import { assign, held, ranged } from "../ranged.js";
import type { Step, Vector } from "./description.js";
import type { Graph } from "./graph.js";
import { isUnsigned } from "./lanes.js";
import { across, update, type Reducer } from "./sums.js";

const put = (scalar: Scalar, value: Expr): Step => ({ kind: "scalar", stmt: assign(scalar, value) });

export function extremeReducer(graph: Graph, extreme: Extreme): Reducer {
  const { best, value, isGreatest, keepsFirst, companions } = extreme;
  const { counter, step } = graph.counted;
  // With the top bit turned over, unsigned values are ordered as signed ones are.
  const unsigned = isUnsigned(value, held(best));
  const ordered = (v: Vector): Vector => (unsigned ? graph.of("xor", v, INT32.lo) : v);
  const bests = graph.accumulator(`${best.name}Lanes`, ordered(graph.of("splat", held(best))));
  const kept = [...companions].map(([scalar, next]) => ({
    scalar,
    next,
    unsigned: isUnsigned(held(scalar)),
    lanes: graph.accumulator(`${scalar.name}Lanes`, graph.of("splat", held(scalar))),
  }));
  // Between equal lanes, the counter of the pass decides. A lane that no pass took has the one that loses.
  const lowestWins = keepsFirst === step > 0;
  const loser = lowestWins ? INT32.hi : INT32.lo;
  const index = kept.find(({ next, unsigned }) => keepsFirst && !unsigned && sourceOf(next) === counter);
  const when =
    index?.lanes ?? (kept.length > 0 ? graph.accumulator("when", graph.constant(loser)) : undefined);
  return {
    block(lanes, at) {
      const sizes = at(value).map((each) => ordered(lanes.of(each)));
      const next = update(
        bests,
        sizes.reduce((a, b) => graph.of(isGreatest ? "max" : "min", a, b), bests),
      );
      if (!when) return [next];
      const [a, b] = isGreatest === keepsFirst ? [bests, sizes[0]] : [sizes[0], bests];
      const wins = keepsFirst ? graph.of("less", a, b) : lanes.not(graph.of("less", a, b));
      const takes = [...kept, ...(index ? [] : [{ next: held(counter), lanes: when }])];
      const take = ({ next, lanes: old }: (typeof takes)[0]): Step =>
        update(
          old,
          lanes.select(
            wins,
            lanes.guarded(() => lanes.of(at(next)[0])),
            old,
          ),
        );
      return [...takes.map(take), next];
    },
    finish() {
      const steps: Step[] = [];
      const top = across(steps, graph, isGreatest ? "greatest" : "least", bests);
      if (when) {
        const isTop = graph.of("equal", bests, graph.of("splat", top));
        const first = across(
          steps,
          graph,
          lowestWins ? "least" : "greatest",
          graph.of("select", isTop, when, loser),
        );
        const isWinner = graph.of("both", isTop, graph.of("equal", when, graph.of("splat", first)));
        for (const each of kept) {
          const bits =
            each === index
              ? first
              : across(steps, graph, "greatest", graph.of("select", isWinner, each.lanes, INT32.lo));
          steps.push(put(each.scalar, each.unsigned ? ranged("toUint32", bits) : bits));
        }
      }
      return [...steps, put(best, unsigned ? ranged("add", top, 2 ** 31) : top)];
    },
  };
}

export function flagReducer(graph: Graph, { flag, test, value }: Flag): Reducer {
  const seen = graph.accumulator(`${flag.name}Lanes`, graph.constant(0));
  return {
    block: (lanes, at) => at(test).map((each) => update(seen, lanes.select(lanes.mask(each), 1, seen))),
    finish() {
      const steps: Step[] = [];
      const isSet = ranged("ne", across(steps, graph, "greatest", seen), 0);
      const then = [assign(flag, value)];
      return [
        ...steps,
        { kind: "scalar", stmt: { kind: "if", test: isSet, then, otherwise: [], span: test.span } },
      ];
    },
  };
}
