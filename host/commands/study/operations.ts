/** Counts the operations that a kernel really makes, by watching each one of its compiled form in the source. */
import { isDeepStrictEqual } from "node:util";
import { kindOf, visitParts } from "../../../compiler/analysis/cost.js";
import type { Compiled } from "../../../compiler/compile.js";
import type { Span } from "../../../compiler/ir.js";
import { allStatements } from "../../../compiler/walk.js";
import type { Call, Engine, Outcome } from "../../engines/engine.js";
import { nodeEngine } from "../../engines/node.js";
import { compileShipped } from "../../families/common/subject.js";
import { familyOf } from "../../families/index.js";
import type { Opener } from "../../families/common/design.js";

export interface Work {
  /** Arithmetic, logic and comparisons, multiplications included. */
  operations: number;
  multiplications: number;
}

/** Calls that set a kernel up or look into it, and are no part of its work. */
const UNCOUNTED = ["load", "readTaps", "updates"];

function operationsIn({ program }: Compiled): (Span & { multiplies: boolean })[] {
  const found = new Map<string, Span & { multiplies: boolean }>();
  for (const stmt of program.functions.flatMap((func) => [...allStatements(func.body)])) {
    visitParts(stmt, (expr, inIndex) => {
      if (expr.kind !== "op") return;
      const key = `${expr.span.source.path}:${expr.span.start}:${expr.span.end}`;
      const multiplies = kindOf(expr, inIndex) === "multiplication" || (found.get(key)?.multiplies ?? false);
      found.set(key, { ...expr.span, multiplies });
    });
  }
  return [...found.values()];
}

/** Opens engines that count. Compiling and loading a matrix are slow, so it repeats neither without need. */
export class Counter {
  private readonly running: Work = { operations: 0, multiplications: 0 };
  private last?: { readonly key: string; readonly compiled: Compiled; engine?: Engine; loaded?: Call };

  /** Its engines add to `work`. */
  opener(work: Work): Opener {
    return async (entry, options) => {
      const key = JSON.stringify([entry.name, options]);
      if (this.last?.key !== key) this.last = { key, compiled: await compileShipped(entry, { options }) };
      if (!this.last.engine || familyOf(entry).study.remembers(options))
        this.last = { ...this.last, engine: await this.watch(this.last.compiled), loaded: undefined };
      return { run: (calls) => calls.map((call) => this.perform(call, work)), close: () => undefined };
    };
  }

  private async watch(compiled: Compiled): Promise<Engine> {
    const { probe } = await import("../../../compiler/source/probe.js");
    const sites = operationsIn(compiled);
    const multiplies = Uint8Array.from(sites, (site) => Number(site.multiplies));
    const { running } = this;
    const observe = (site: number): void => {
      running.operations++;
      running.multiplications += multiplies[site];
    };
    return nodeEngine(compiled.interface, compiled.instantiate(probe(sites, observe)));
  }

  private perform(call: Call, work: Work): Outcome {
    const { running } = this;
    const last = this.last!;
    if (isDeepStrictEqual(call, last.loaded)) return {};
    if (call.name === "load") last.loaded = call;
    running.operations = running.multiplications = 0;
    const [outcome] = last.engine!.run([call]);
    if (UNCOUNTED.includes(call.name)) return outcome;
    work.operations += running.operations;
    work.multiplications += running.multiplications;
    return outcome;
  }
}
