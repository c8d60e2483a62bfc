/** Runs the range analysis over a kernel, with more effort where it fails, and writes its findings into the IR. */
import { diagnostics, type Diagnostic } from "../diagnostics.js";
import { footprintOfFunction } from "../footprint.js";
import type { Entry, Loop, Program, Scalar } from "../ir.js";
import { LIMITS } from "../limits.js";
import { exactly, range } from "../range.js";
import { allStatements, isStorage } from "../walk.js";
import { Analysis, OutOfFuel, type Effort } from "./analysis.js";
import { enter, touchedBy } from "./calls.js";
import { STILL } from "./drift.js";
import { initialContents } from "./evaluate.js";
import { explain } from "./explain.js";
import { settle } from "./fixpoint.js";
import { combined, loosened } from "./linear.js";
import { SHORT } from "./loops.js";
import { project } from "./regions.js";
import { formOfScalar } from "./relations.js";
import { joinHeld, State } from "./state.js";

/** The longest loop that is followed pass by pass, as a last resort. */
const LONG = 4096;

function callEntry(
  analysis: Analysis,
  state: State,
  { func, accepts, tied, ceilings }: Entry,
): State | undefined {
  const bound = project(state, touchedBy(func), false);
  const lengths = func.params.flatMap((p) =>
    isStorage(p) && typeof p.length !== "number" ? [p.length] : [],
  );
  const scalars = func.params.filter((p): p is Scalar => !isStorage(p));
  for (const scalar of [...scalars, ...lengths.filter((length) => !tied.has(length))]) {
    const accepted = accepts.get(scalar) ?? scalar.type.bounds;
    bound.cells.set(scalar, { range: accepted, drift: STILL });
    analysis.record(scalar, accepted);
  }
  analysis.lengths = lengths;
  for (const { capped, of, times, plus } of ceilings) {
    const gap = combined(formOfScalar(analysis, capped), formOfScalar(analysis, of), -times);
    if (gap) bound.addFact(loosened(gap, range(-plus, Infinity)));
  }
  return enter(analysis, bound, func, true);
}

/** The state after any one entry point has run. */
function callAny(analysis: Analysis, state: State, { entries }: Program): State {
  const next = state.clone();
  for (const entry of entries) {
    const end = callEntry(analysis, state, entry);
    for (const cell of end ? footprintOfFunction(entry.func).writes : []) {
      if (next.cells.has(cell)) next.cells.set(cell, joinHeld(next.cells.get(cell)!, end!.cells.get(cell)!));
    }
  }
  return next;
}

function attempt(program: Program, effort: Effort): Analysis | undefined {
  const analysis = new Analysis(effort);
  for (const { accepts } of program.entries)
    for (const [cell, range] of accepts) if (isStorage(cell)) analysis.elements.set(cell, range);
  const start = new State();
  for (const cell of program.state)
    start.cells.set(cell, {
      range: isStorage(cell) ? initialContents(cell) : exactly(cell.initial!),
      drift: STILL,
    });
  try {
    const pass = (state: State): State => callAny(analysis, state, program);
    const { state } = settle(analysis, { start, pass, guard: (any) => any.clone(), counters: new Set() });
    analysis.recording = true;
    for (const { key, value } of start.cells.entries) analysis.record(key, value.range);
    pass(state.restarted());
    return analysis;
  } catch (error) {
    if (error instanceof OutOfFuel) return undefined;
    throw error;
  }
}

/** Ways to try harder, in order: each says how far to follow a loop, given where the last attempt failed. */
const ESCALATIONS: readonly ((last: Analysis) => Effort["stepLimit"])[] = [
  (last) => {
    const failing = new Set([...last.failures.values()].flatMap((failure) => [...failure.within]));
    return (loop) => (failing.has(loop) ? SHORT : 0);
  },
  () => () => SHORT,
  (last) => {
    const regions = [...last.failures.values()].flatMap((failure) => [...failure.within]);
    const near = new Set(regions.flatMap((region) => ("params" in region ? allStatements(region.body) : [])));
    return (loop: Loop) => (near.has(loop) ? LONG : 0);
  },
];

export function analyseRanges(program: Program): Diagnostic[] {
  let best = attempt(program, { stepLimit: () => 0, thorough: false, fuel: LIMITS.analysisSteps });
  if (!best) {
    const problem = diagnostics.pastLimit(
      "The work to analyse this kernel",
      LIMITS.analysisSteps,
      "Split it, or flatten its deepest loops.",
    );
    return [{ ...problem, span: program.entries[0].func.span, notes: [] }];
  }
  const fuel = Math.min(LIMITS.analysisSteps, 600_000 + 8 * best.steps);
  for (const escalate of ESCALATIONS) {
    if (best.failures.size === 0) break;
    const stepLimit = escalate(best);
    const earlier: Effort = best.effort;
    const other = attempt(program, {
      stepLimit: (loop) => Math.max(stepLimit(loop), earlier.stepLimit(loop)),
      thorough: true,
      fuel,
    });
    if (other && other.failures.size < best.failures.size) best = other;
  }
  for (const table of program.tables) table.range = initialContents(table);
  for (const [subject, range] of best.ranges) subject.range = range;
  for (const [loop, trips] of best.trips) Object.assign(loop, { trips, passes: best.totals.get(loop) });
  return explain(program, [...best.failures.values()]);
}
