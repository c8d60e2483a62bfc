/** Loops that do nothing until a test passes: threshold scans and searches. Vectors skip to the next pass that acts. */
import { footprintOf, isDisturbed } from "../../footprint.js";
import type { Loop } from "../../ir.js";
import { INT32, range } from "../../range.js";
import { advanceBy, hasRoom, jumpsOut, type CountedLoop } from "../counted.js";
import { isAlwaysInBounds, strideOf } from "../memory.js";
import { questionOf } from "../question.js";
import { assign, held, ranged, temporary } from "../ranged.js";
import { unsuited } from "../unsuited.js";
import { lanesFor, loadsOf } from "./blocks.js";
import type { Machine, Register, Step, Vector, VectorLoop } from "./description.js";
import { Graph } from "./graph.js";

export function asScan(loop: Loop, counted: CountedLoop, machine: Machine): VectorLoop {
  const { counter, step } = counted;
  const { lanes: size } = machine;
  const { test, conditional } = questionOf(loop, counted);
  const loads = loadsOf([test]);
  if (step < 0 || loop.trips! < 2 * size) unsuited("too little to scan");
  // Lanes after one that acts look at elements that the loop itself may never come to.
  const { writes } = footprintOf(loop.body);
  const mayEnd = jumpsOut(loop.body, loop);
  writes.delete(counter);
  const unproved = loads.filter(
    ({ index }) => strideOf(index, counted) !== 0 && (mayEnd || isDisturbed(index, writes)),
  );
  if (![...conditional, ...unproved].every((access) => isAlwaysInBounds(access, counted)))
    unsuited("a guarded index");

  const graph = new Graph(machine, counted);
  const lanes = lanesFor(graph, loads, 1, 0);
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
  const stop = (hits: Register): Step[] => {
    const lane = temporary("lane", range(0, size - 1), loop.span);
    const skipped = step === 1 ? held(lane) : ranged("mul", held(lane), step);
    return [
      { kind: "set", to: lane, value: graph.of("first", hits), declares: true },
      { kind: "scalar", stmt: assign(counter, ranged("add", held(counter), skipped)) },
      { kind: "break" },
    ];
  };
  // As in the source, the second of two tests is made only where the first has passed.
  const [first, second] = test.kind === "op" && test.op === "both" ? test.args : [test];
  const confirm = (hits: Register): Step[] =>
    ifAny(
      graph.of(
        "both",
        hits,
        lanes.guarded(() => lanes.mask(second)),
      ),
      stop,
    );
  const body: Step[] = [
    ...ifAny(lanes.mask(first), second ? confirm : stop),
    { kind: "scalar", stmt: advanceBy(counted, size) },
  ];
  return {
    kind: "scan",
    steps: [...graph.before, { kind: "while", test: hasRoom(counted, size), body, passes: size }],
  };
}
