/**
 * What is known at one point of the program. An array has one range for all its elements. A local that
 * may have no value yet is absent. Where a point cannot be reached, there is no State but undefined.
 */
import { mayAlias } from "../footprint.js";
import type { Cell } from "../ir.js";
import { fits, isEmpty, isExact, join, meet, type Range } from "../range.js";
import { joinDrift, STILL, type Drift } from "./drift.js";
import { keyOfTerms, type Atom, type Linear } from "./linear.js";
import { added, scaled } from "./outward.js";

export interface Held {
  readonly range: Range;
  readonly drift: Drift;
}

const MOST_FACTS = 32;

export function dependsOn(atom: Atom, cell: Cell): boolean {
  return (
    atom.reads.has(cell) || (cell.kind === "argument" && [...atom.reads].some((read) => mayAlias(read, cell)))
  );
}

export class State {
  readonly cells: Map<Cell, Held>;
  /** Relations between atoms: each form can be zero. Keyed by their terms. */
  readonly facts: Map<string, Linear>;
  /** What guards have shown about atoms that are not variables. */
  readonly known: Map<Atom, Range>;

  constructor(from?: State) {
    this.cells = new Map(from?.cells);
    this.facts = new Map(from?.facts);
    this.known = new Map(from?.known);
  }

  clone(): State {
    return new State(this);
  }

  /** Narrows a cell. False if no value is left. */
  narrow(cell: Cell, bounds: Range): boolean {
    const held = this.cells.get(cell);
    if (!held) return true;
    const range = meet(held.range, bounds);
    if (range !== held.range) this.cells.set(cell, { range, drift: held.drift });
    return !isEmpty(range);
  }

  addFact(form: Linear): void {
    if (
      form.terms.length < 2 ||
      form.terms.length > 4 ||
      (form.rest.lo === -Infinity && form.rest.hi === Infinity)
    )
      return;
    const sign = Math.sign(form.terms[0].k);
    const fact = {
      terms: form.terms.map(({ atom, k }) => ({ atom, k: k * sign })),
      rest: scaled(form.rest, sign),
    };
    const key = keyOfTerms(fact);
    const old = this.facts.get(key);
    const rest = old ? meet(old.rest, fact.rest) : fact.rest;
    if (isEmpty(rest)) return;
    this.facts.set(key, { terms: fact.terms, rest });
    if (this.facts.size <= MOST_FACTS) return;
    // Facts about lengths are the last to go: nothing else can prove an index into an argument.
    const [oldest] = [...this.facts].find(
      ([, f]) => !f.terms.some((t) => t.atom.scalar?.kind === "length"),
    ) ?? [key];
    this.facts.delete(oldest);
  }

  /** Forgets all that depends on a cell's value. */
  disturb(cell: Cell): void {
    for (const [key, fact] of this.facts)
      if (fact.terms.some((term) => dependsOn(term.atom, cell))) this.facts.delete(key);
    for (const atom of this.known.keys()) if (dependsOn(atom, cell)) this.known.delete(atom);
  }

  /** Facts about a variable that ends with one known value live on, with that value in its place. */
  remove(cell: Cell): void {
    const held = this.cells.get(cell);
    if (!held) return;
    for (const { terms, rest } of isExact(held.range) ? [...this.facts.values()] : []) {
      const own = terms.find(({ atom }) => atom.scalar === cell);
      if (own)
        this.addFact({
          terms: terms.filter((term) => term !== own),
          rest: added(rest, scaled(held.range, own.k)),
        });
    }
    this.cells.delete(cell);
    this.disturb(cell);
  }

  /** A copy from which drift is measured anew. */
  restarted(): State {
    const copy = this.clone();
    for (const [cell, { range, drift }] of copy.cells)
      if (drift !== STILL) copy.cells.set(cell, { range, drift: STILL });
    return copy;
  }

  /** Whether everything that `other` allows, this allows too. */
  covers(other: State): boolean {
    const each = <K, V>(mine: Map<K, V>, theirs: Map<K, V>, rangeOf: (value: V) => Range): boolean => {
      for (const [key, value] of mine) {
        const found = theirs.get(key);
        if (!found || !fits(rangeOf(found), rangeOf(value))) return false;
      }
      return true;
    };
    return (
      each(this.cells, other.cells, (held) => held.range) &&
      each(this.facts, other.facts, (fact) => fact.rest) &&
      each(this.known, other.known, (range) => range)
    );
  }
}

function joinInto<K, V>(into: Map<K, V>, other: Map<K, V>, merge: (a: V, b: V) => V): void {
  for (const [key, value] of into) {
    const found = other.get(key);
    if (!found) into.delete(key);
    else if (found !== value) into.set(key, merge(value, found));
  }
}

export const joinHeld = (a: Held, b: Held): Held => ({
  range: join(a.range, b.range),
  drift: joinDrift(a.drift, b.drift),
});

/** What holds on either path. It may change and return `a`, or return `b`. */
export function joinStates(a: State | undefined, b: State | undefined): State | undefined {
  if (!a || !b) return a ?? b;
  joinInto(a.cells, b.cells, joinHeld);
  joinInto(a.facts, b.facts, (x, y) => ({
    terms: x.terms,
    rest: { lo: Math.min(x.rest.lo, y.rest.lo), hi: Math.max(x.rest.hi, y.rest.hi) },
  }));
  joinInto(a.known, b.known, join);
  return a;
}
