/**
 * Analyses a loop or a function on just the cells that it touches, and remembers the outcome. Inner loops
 * and callees are met again and again in the same state, so this keeps the time near linear.
 */
import type { Footprint } from "../footprint.js";
import type { Cell, Func, Loop } from "../ir.js";
import type { Range } from "../range.js";
import type { Analysis, Exits, Passes } from "./analysis.js";
import { composed, STILL } from "./drift.js";
import type { Atom } from "./linear.js";
import { State } from "./state.js";

/** The part of `state` about `cells`, with the facts that reach them in two steps. */
export function project(state: State, cells: Iterable<Cell>, keepsFacts: boolean): State {
  const part = new State();
  const wanted = new Set(cells);
  const touches = (atom: Atom): boolean => [...atom.reads].some((cell) => wanted.has(cell));
  for (const [atom, range] of [...state.known].filter(([known]) => touches(known))) {
    part.known.set(atom, range);
    // A remembered condition is evaluated again, so all that it reads must come along.
    for (const cell of atom.reads) wanted.add(cell);
  }
  for (let step = 0; keepsFacts && step < 2; step++) {
    const found = [...state.facts].filter(
      ([key, fact]) => !part.facts.has(key) && fact.terms.some((t) => touches(t.atom)),
    );
    for (const [key, fact] of found) {
      part.facts.set(key, fact);
      for (const { atom } of fact.terms) if (atom.scalar) wanted.add(atom.scalar);
    }
  }
  for (const cell of wanted) {
    const held = state.cells.get(cell);
    if (held) part.cells.set(cell, { range: held.range, drift: STILL });
  }
  return part;
}

function keyOf({ cells, facts, known }: State): string {
  const text = (r: Range): string => `${r.lo}${r.nonzero ? "!" : ":"}${r.hi};`;
  let key = "";
  for (const [cell, held] of cells) key += `${cell.id}=${text(held.range)}`;
  for (const [terms, fact] of facts) key += `${terms}~${text(fact.rest)}`;
  for (const [atom, range] of known) key += `${atom.id}=${text(range)}`;
  return key;
}

/** The exits of `region` from `start`. They are shared, so callers must not change them. */
export function remembered(analysis: Analysis, region: Loop | Func, start: State, run: () => Exits): Exits {
  let outcomes = analysis.memo.get(region);
  if (!outcomes) analysis.memo.set(region, (outcomes = new Map()));
  analysis.spend(start.cells.size);
  const key = keyOf(start);
  const known = outcomes.get(key);
  if (known && !analysis.recording) return known.exits;
  const { exits, passes } = known?.passes ? known : measured(analysis, region, run);
  outcomes.set(key, { exits, passes });
  for (const [loop, count] of passes ?? []) {
    if ("params" in region) analysis.totals.set(loop, Math.max(analysis.totals.get(loop) ?? 0, count));
    else analysis.passes.set(loop, (analysis.passes.get(loop) ?? 0) + count);
  }
  return exits;
}

/** `passes` is given only by a recording run. */
function measured(
  analysis: Analysis,
  region: Loop | Func,
  run: () => Exits,
): { exits: Exits; passes?: Passes } {
  const outer = analysis.passes;
  const passes: Passes = (analysis.passes = new Map());
  analysis.running.push(region);
  const exits = run();
  analysis.running.pop();
  analysis.passes = outer;
  return { exits, passes: analysis.recording ? passes : undefined };
}

/** Updates the whole state after a region that left its part in `after`. Only loops pass on what they learned. */
export function merge(state: State, after: State, { writes }: Footprint, learns: boolean): State {
  for (const cell of writes) {
    const held = after.cells.get(cell);
    const earlier = state.cells.get(cell);
    if (earlier || cell.kind === "argument") state.disturb(cell);
    if (held)
      state.cells.set(cell, { range: held.range, drift: composed(earlier?.drift ?? STILL, held.drift) });
  }
  if (!learns) return state;
  for (const [cell, held] of after.cells) {
    if (!writes.has(cell) && state.cells.has(cell))
      state.cells.set(cell, { range: held.range, drift: state.cells.get(cell)!.drift });
  }
  for (const fact of after.facts.values()) state.addFact(fact);
  for (const [atom, range] of after.known) state.known.set(atom, range);
  return state;
}
