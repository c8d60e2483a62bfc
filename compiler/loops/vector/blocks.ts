/** Element-wise loops and reductions, a block of passes at a time. */
import type { Expr, Loop } from "../../ir.js";
import { mentions, sourceOf, subexpressions } from "../../walk.js";
import { storedWord } from "../../words.js";
import { elementKey } from "../affine.js";
import { sortCarried, type Carried } from "../carried.js";
import { hasRoom, type CountedLoop } from "../counted.js";
import { conditionsFor, strideOf, type Conditions } from "../memory.js";
import { passOf, type Access, type Pass } from "../pass.js";
import { declare, held, offset, ranged, temporary } from "../ranged.js";
import { advanced } from "../unroll.js";
import { attempt, unsuited } from "../unsuited.js";
import { storeAll } from "./access.js";
import type { Machine, Step, VectorLoop } from "./description.js";
import { extremeReducer, flagReducer } from "./extremes.js";
import { Graph, sizeOfSteps } from "./graph.js";
import { Lanes } from "./lanes.js";
import { repeated } from "./repeat.js";
import { sumReducer } from "./sums.js";
import { acrossTerms } from "./terms.js";

const MOST_COPIES = 16;

export const loadsOf = (values: readonly Expr[]): Access[] =>
  values.flatMap((value) => subexpressions(value)).filter((expr) => expr.kind === "load");

/** The lanes of a block that starts `ahead` passes on. */
export function lanesFor(graph: Graph, loads: readonly Access[], group: number, ahead: number): Lanes {
  const keys = loads.flatMap(({ array, index }) =>
    [0, group - 1].map((pass) => elementKey(array, advanced(index, graph.counted, ahead + pass))),
  );
  return new Lanes(graph, group, new Set(keys));
}

/** All that a pass computes, but for the carried variables themselves. */
function valuesOf({ stores }: Pass, { sums, extremes, flags }: Carried): Expr[] {
  return [
    ...stores.flatMap(({ index, value }) => [index, value]),
    ...sums.flatMap(({ addends }) => addends.map(({ expr }) => expr)),
    ...extremes.flatMap(({ value, companions }) => [value, ...companions.values()]),
    ...flags.map(({ test }) => test),
  ];
}

/** Two passes to a lane halve the work of dot products, copies and fills of adjacent 16-bit elements. */
function suitsPairs(
  { stores }: Pass,
  carried: Carried,
  loads: readonly Access[],
  counted: CountedLoop,
): boolean {
  const isPlain = (value: Expr): boolean => value.kind === "load" || !mentions(value, counted.counter);
  const isProduct = (value: Expr): boolean =>
    value.kind === "op" && value.op === "mul" && value.args.every(isPlain);
  const moving = [...loads, ...stores].filter(({ index }) => strideOf(index, counted) !== 0);
  return (
    carried.extremes.length + carried.flags.length === 0 &&
    moving.every(
      ({ array, index }) => storedWord(array).bytes === 2 && Math.abs(strideOf(index, counted) ?? 0) === 1,
    ) &&
    stores.every(({ value }) => isPlain(value)) &&
    carried.sums.every(({ addends }) => addends.every(({ expr }) => isProduct(expr)))
  );
}

/**
 * What must hold for `size` passes to run at once. Beyond this, each value must fit a lane (lanes.ts) and each
 * element too (access.ts), and those give up by themselves.
 *
 * - Every variable that is carried is a sum, an extreme or a flag, and no other value reads one.
 * - Every element that is touched only under a condition is in bounds without it.
 * - No pass of a block reads or writes what an earlier one stores. What cannot be shown here is tested at run time.
 */
function preconditions(
  pass: Pass,
  counted: CountedLoop,
  size: number,
): { carried: Carried; loads: Access[]; conditions: Conditions } {
  const carried = sortCarried(pass.carried);
  const values = valuesOf(pass, carried);
  const changed = new Set<unknown>(pass.carried.keys());
  if (values.some((value) => subexpressions(value).some((part) => changed.has(sourceOf(part)))))
    unsuited("a value that depends on the pass before");
  const loads = loadsOf(values);
  return { carried, loads, conditions: conditionsFor(pass, loads, counted, size) };
}

function blocksOf(loop: Loop, counted: CountedLoop, machine: Machine, pass: Pass, group: number): VectorLoop {
  const size = machine.lanes * group;
  const trips = loop.trips!;
  const { carried, loads, conditions } = preconditions(pass, counted, size);
  if (trips < size || loads.length + pass.stores.length === 0) unsuited("too little to do");
  if (group > 1 && !suitsPairs(pass, carried, loads, counted)) unsuited("no gain from pairs");

  const graph = new Graph(machine, counted);
  const reducers = [
    ...carried.sums.map((sum) => sumReducer(graph, sum, trips)),
    ...carried.extremes.map((extreme) => extremeReducer(graph, extreme)),
    ...carried.flags.map((flag) => flagReducer(graph, flag)),
  ];
  const block = (copy: number): Step[] => {
    const lanes = lanesFor(graph, loads, group, copy * size);
    const at = (expr: Expr): Expr[] =>
      Array.from({ length: group }, (_, i) => advanced(expr, counted, copy * size + i));
    const stores = pass.stores.flatMap(({ array, index, value }) =>
      at(index).map((each, i) => ({ array, index: each, value: at(value)[i] })),
    );
    return graph.schedule([
      ...reducers.flatMap((reducer) => reducer.block(lanes, at)),
      ...storeAll(lanes, stores).map((operation): Step => ({ kind: "do", operation })),
    ]);
  };

  const capacity = Math.floor(Math.min(...reducers.map((reducer) => reducer.capacity ?? Infinity)));
  const isChunked = capacity < trips;
  const { passes, counter, step, limit } = counted;
  const isExact = passes !== undefined && !isChunked;
  const [blocks, affordable] = [trips / size, machine.unrollsTo / sizeOfSteps(block(0))];
  // A loop that is just too long is unrolled whole even so, as it then needs no loop at all.
  const whenExact =
    blocks <= Math.min(4 * affordable, MOST_COPIES) && reducers.length > 0
      ? blocks
      : Math.min(affordable, blocks, MOST_COPIES / 2);
  const most = isExact ? whenExact : Math.min(affordable, 4, blocks / 8);
  const copies = 2 ** Math.max(0, Math.floor(Math.log2(most)));
  if (capacity <= size * copies) unsuited("too many addends");
  const reach = ranged(
    step > 0 ? "min" : "max",
    limit,
    offset(held(counter), isChunked ? (capacity - 1) * step : 0),
  );
  const stop = temporary("stop", reach.range!, loop.span);
  const upTo = isChunked ? { ...counted, limit: held(stop) } : counted;
  const fence: Step[] = graph.has("fence") ? [{ kind: "do", operation: graph.of("fence") }] : [];
  const repeat = (count: number): Step =>
    repeated(upTo, count, size, (copy) => [...(copy > 0 ? fence : []), ...block(copy)]);
  const hasOddBlocks = copies > 1 && !(isExact && passes % (copies * size) < size);
  const loops = [repeat(copies), ...(hasOddBlocks ? [repeat(1)] : [])];
  const finish = reducers.flatMap((reducer) => reducer.finish());
  const whole = [...graph.before, ...loops, ...finish];

  const room = hasRoom(counted, size);
  const freshLanes = (): Lanes => lanesFor(new Graph(machine, counted), loads, 1, 0);
  const byTerms = ("gatherNext" in machine.table && attempt(() => acrossTerms(freshLanes(), pass))) || [];
  const body: Step[] = isChunked
    ? [{ kind: "while", test: room, body: [{ kind: "scalar", stmt: declare(stop, reach) }, ...whole] }]
    : [...byTerms, ...whole];
  const isSure = isExact && conditions.tests.length + conditions.apart.length === 0;
  const guard: Step = {
    kind: "when",
    conditions: { ...conditions, tests: [room, ...conditions.tests] },
    body,
  };
  return {
    kind: "blocks",
    steps: [{ kind: "scalar", stmt: loop.init[0] }, ...(isSure ? body : [guard])],
    isWhole: isSure && passes % size === 0,
  };
}

export function asBlocks(loop: Loop, counted: CountedLoop, machine: Machine): VectorLoop {
  const pass = passOf(loop.body, loop.label);
  return (
    attempt(() => blocksOf(loop, counted, machine, pass, 2)) ?? blocksOf(loop, counted, machine, pass, 1)
  );
}
