/** Loops that do nothing until a test passes: threshold scans and searches. Vectors skip to the next pass that acts. */
import { footprintOf, isDisturbed } from "../../footprint.js";
import type { Expr, Loop } from "../../ir.js";
import { INT32, range } from "../../range.js";
import { hasRoom, jumpsOut, type CountedLoop } from "../counted.js";
import { isAlwaysInBounds, strideOf } from "../memory.js";
import type { Access } from "../pass.js";
import { questionOf } from "../question.js";
import { assign, held, offset, ranged, temporary } from "../ranged.js";
import { advanced } from "../unroll.js";
import { unsuited } from "../unsuited.js";
import { lanesFor, loadsOf } from "./blocks.js";
import type { Machine, Register, Step, Vector, VectorLoop } from "./description.js";
import { Graph, sizeOfSteps } from "./graph.js";
import { repeated } from "./repeat.js";

/** Blocks to a turn of a long scan's loop. */
const COPIES = 4;

/**
 * What must hold for passes to be skipped. Beyond this, the test must fit the lanes, as in blocks.ts.
 *
 * - The loop counts upward, and a pass does nothing unless one test holds.
 * - Every element that the test reads is in bounds on every pass that the count allows.
 */
function preconditions(loop: Loop, counted: CountedLoop): { test: Expr; loads: Access[] } {
  const { counter, step } = counted;
  if (step < 0) unsuited("a downward scan");
  const { test, conditional } = questionOf(loop, counted);
  const loads = loadsOf([test]);
  // Lanes after one that acts look at elements that the loop itself may never come to.
  const { writes } = footprintOf(loop.body);
  const mayEnd = jumpsOut(loop.body, loop);
  writes.delete(counter);
  const unproved = loads.filter(
    ({ index }) => strideOf(index, counted) !== 0 && (mayEnd || isDisturbed(index, writes)),
  );
  if (![...conditional, ...unproved].every((access) => isAlwaysInBounds(access, counted)))
    unsuited("a guarded index");
  return { test, loads };
}

export function asScan(loop: Loop, counted: CountedLoop, machine: Machine): VectorLoop {
  const { counter, step } = counted;
  const { lanes: size } = machine;
  const { test, loads } = preconditions(loop, counted);
  if (loop.trips! < 2 * size) unsuited("too little to scan");
  const graph = new Graph(machine, counted);

  /** Does `then` if the mask has a lane set. */
  const ifAny = (mask: Vector, then: (hits: Register) => Step[]): Step[] => {
    const hits: Register = { kind: "register", name: "hits", isMask: true, changes: true };
    const any = temporary("any", INT32, loop.span);
    return [
      ...graph.schedule([{ kind: "set", to: hits, value: mask, declares: true }]),
      { kind: "set", to: any, value: graph.of("any", hits), declares: true },
      {
        kind: "when",
        conditions: { tests: [ranged("ne", held(any), 0)], apart: [] },
        body: then(hits),
        isRare: true,
      },
    ];
  };
  /** Tests the block that is `ahead` passes on. At a pass that acts, it moves the counter there and leaves. */
  const block = (ahead: number): Step[] => {
    const lanes = lanesFor(graph, loads, 1, ahead);
    const stop = (hits: Register): Step[] => {
      const lane = temporary("lane", range(0, size - 1), loop.span);
      const passes = offset(held(lane), ahead);
      const skipped = step === 1 ? passes : ranged("mul", passes, step);
      return [
        { kind: "set", to: lane, value: graph.of("first", hits), declares: true },
        { kind: "scalar", stmt: assign(counter, ranged("add", held(counter), skipped)) },
        { kind: "break" },
      ];
    };
    // As in the source, the second of two tests is made only where the first has passed.
    const own = advanced(test, counted, ahead);
    const [first, second] = own.kind === "op" && own.op === "both" ? own.args : [own];
    const confirm = (hits: Register): Step[] =>
      ifAny(
        graph.of(
          "both",
          hits,
          lanes.guarded(() => lanes.mask(second)),
        ),
        stop,
      );
    return ifAny(lanes.mask(first), second ? confirm : stop);
  };
  const repeat = (copies: number): Step => repeated(counted, copies, size, (copy) => block(copy * size));
  const isLong = loop.trips! >= 8 * COPIES * size && COPIES * sizeOfSteps(block(0)) <= machine.unrollsTo;
  const isNearEnd = { tests: [ranged("not", hasRoom(counted, COPIES * size))], apart: [] };
  const loops: Step[] = isLong
    ? [repeat(COPIES), { kind: "when", conditions: isNearEnd, body: [repeat(1)] }]
    : [repeat(1)];
  return { kind: "scan", steps: [...graph.before, ...loops] };
}
