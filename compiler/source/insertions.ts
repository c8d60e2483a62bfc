/** Text that is added to a module before it runs, to observe it. Nothing is ever taken out or renamed. */

export interface Insertion {
  readonly at: number;
  readonly text: string;
}

/** The name by which inserted code reaches its hooks. */
export const HOOKS = "__shiftadd";

/** Copies a text piece by piece, with the insertions in their places. Those at one place keep their order. */
export class Splicer {
  private readonly source: string;
  private readonly pending: Insertion[];
  private copied = 0;
  private output = "";

  constructor(source: string, insertions: readonly Insertion[]) {
    this.source = source;
    this.pending = insertions.toSorted((a, b) => a.at - b.at).reverse();
  }

  /** Copies up to `start`, and puts `by` in the place of what lies between that and `end`. */
  replace(start: number, end: number, by: string): void {
    const { pending, source } = this;
    while (pending.length > 0 && pending.at(-1)!.at <= start) {
      const { at, text } = pending.pop()!;
      if (at < this.copied) continue;
      this.output += source.slice(this.copied, at) + text;
      this.copied = at;
    }
    this.output += source.slice(this.copied, start) + by;
    this.copied = end;
  }

  finish(): string {
    this.replace(this.source.length, this.source.length, "");
    return this.output;
  }
}
