/** Loops that do nothing until a test passes: threshold scans and searches. Vectors skip to the next pass that acts. */
import { footprintOf, isDisturbed } from "../../footprint.js";
import type { Expr, Loop, Stmt } from "../../ir.js";
import { INT32, range } from "../../range.js";
import { advanceBy, hasRoom, jumpsOut, type CountedLoop } from "../counted.js";
import { isAlwaysInBounds, strideOf } from "../memory.js";
import { passOf } from "../pass.js";
import { assign, held, integer, ranged, temporary } from "../ranged.js";
import { unsuited } from "../unsuited.js";
import { lanesFor, loadsOf } from "./blocks.js";
import type { Machine, Step, VectorLoop } from "./description.js";
import { Graph } from "./graph.js";

/** The body as a function that only says whether the pass acts. */
function asQuestion({ body, label, span }: Loop): Stmt[] {
  const statements = body.filter(({ kind }) => kind !== "comment");
  const answer = (value: Expr): Stmt => ({ kind: "return", value, span });
  const at = statements.findIndex(({ kind }) => kind !== "let");
  const branch = statements[at];
  if (branch?.kind !== "if" || branch.otherwise.length > 0) return unsuited("no test");
  const [only] = branch.then.filter(({ kind }) => kind !== "comment");
  if (only?.kind === "continue" && only.label === label)
    return [...statements.slice(0, at), answer(ranged("not", branch.test))];
  return at === statements.length - 1
    ? [...statements.slice(0, at), answer(branch.test)]
    : unsuited("work on every pass");
}

export function asScan(loop: Loop, counted: CountedLoop, machine: Machine): VectorLoop {
  const { counter, step } = counted;
  const { lanes: size } = machine;
  const { result, conditional } = passOf(asQuestion(loop), loop.label);
  const loads = loadsOf([result!]);
  if (step < 0 || loop.trips! < 2 * size || loads.every(({ index }) => strideOf(index, counted) === 0))
    unsuited("nothing to scan");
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
  const mask = lanesFor(graph, loads, 1, 0).mask(result!);
  const hits = { kind: "register", name: "hits", isMask: true, changes: false } as const;
  const [any, lane] = [temporary("any", INT32, loop.span), temporary("lane", range(0, size - 1), loop.span)];
  const skipped = step === 1 ? held(lane) : ranged("mul", held(lane), integer(step, loop.span));
  const found: Step[] = [
    { kind: "set", to: lane, value: graph.of("first", hits), declares: true },
    { kind: "scalar", stmt: assign(counter, ranged("add", held(counter), skipped)) },
    { kind: "break" },
  ];
  const body: Step[] = [
    ...graph.schedule([{ kind: "set", to: hits, value: mask, declares: true }]),
    { kind: "set", to: any, value: graph.of("any", hits), declares: true },
    { kind: "when", conditions: { tests: [ranged("ne", held(any), 0)], apart: [] }, body: found },
    { kind: "scalar", stmt: advanceBy(counted, size) },
  ];
  return { kind: "scan", steps: [...graph.before, { kind: "while", test: hasRoom(counted, size), body }] };
}
