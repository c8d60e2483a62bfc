/**
 * One round of lowering a whole kernel.
 *
 * A round takes every field for a constant and every parameter for a variable, until it sees a write or a
 * need for a constant. It notes those in `Learned`, and rounds repeat until one learns nothing.
 */
import type { ts } from "#ts-morph";
import { Refusal, type Diagnostic, type Problem } from "../diagnostics.js";
import type { Ceiling, Cell, Entry, Expr, Func, Scalar, Span, Storage } from "../ir.js";
import type { Range } from "../range.js";
import type { FunctionNode } from "../source/declarations.js";
import type { Instance } from "../source/instantiate.js";
import type { Sources } from "../source/parse.js";
import { Heap } from "./heap.js";
import { Keys } from "./keys.js";
import type { Value } from "./values.js";

export class Learned {
  /** Grows with each new fact. */
  count = 0;
  private readonly written = new Keys();
  private readonly constants = new Set<ts.Node>();

  isWritten(owner: unknown, key: string): boolean {
    return this.written.has(owner, key);
  }

  noteWrite(owner: unknown, key: string): void {
    if (this.isWritten(owner, key)) return;
    this.written.add(owner, key);
    this.count++;
  }

  /** Whether a parameter must be known at compile time. */
  mustBeConstant(declaration: ts.Node): boolean {
    return this.constants.has(declaration);
  }

  noteConstant(declaration: ts.Node): void {
    if (!this.constants.has(declaration)) this.count++;
    this.constants.add(declaration);
  }
}

/** A function, lowered for one object and one set of arrays. */
export interface Specialisation {
  readonly func: Func;
  /** The preconditions that it states on its own arguments before it can branch. */
  readonly accepts: Map<Cell, Range>;
  readonly ceilings: Ceiling[];
  /** Its result, if that is known at compile time. */
  known?: Value;
}

export class Lowering {
  readonly sources: Sources;
  readonly instance: Instance;
  readonly learned: Learned;
  readonly heap: Heap;
  readonly diagnostics: Diagnostic[] = [];
  readonly functions: Func[] = [];
  readonly specialisations = new Map<string, Specialisation>();
  readonly callStack: FunctionNode[] = [];
  /** The IR of each source expression, for tools that compare the analysis with a run. */
  readonly lowered: { span: Span; expr: Expr }[] = [];
  /** Where each local was declared, and a constant one's value. */
  readonly origins = new Map<Scalar, { node: ts.Node; value?: Expr }>();
  /** Array arguments whose length no contract has fixed and no code has read. */
  readonly undecided = new Set<Storage>();
  /** The tied lengths of the entry point being lowered. */
  tied: Entry["tied"] = new Map();
  private readonly identities = new Map<unknown, number>();
  private ids = 0;

  constructor(sources: Sources, instance: Instance, learned: Learned) {
    this.sources = sources;
    this.instance = instance;
    this.learned = learned;
    this.heap = new Heap(this);
  }

  nextId(): number {
    return ++this.ids;
  }

  identity(thing: unknown): number {
    if (!this.identities.has(thing)) this.identities.set(thing, this.nextId());
    return this.identities.get(thing)!;
  }

  report(span: Span, problem: Problem): void {
    this.diagnostics.push({ ...problem, span, notes: [] });
  }

  /** Runs `work`. If it is refused, reports that and gives `fallback`. */
  attempt<T>(work: () => T, fallback: T): T {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.diagnostics.push(error.diagnostic);
      return fallback;
    }
  }
}
