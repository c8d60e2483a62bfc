/** Counts how often each saturation, clamp and wrap changed a value. Bit-exact is not yet numerically sound. */
import type { Compiled } from "../../compiler/compile.js";
import { locate, type Location } from "../../compiler/locate.js";
import type { Engine } from "./engine.js";
import { nodeEngine } from "./node.js";

export interface Overflow extends Location {
  /** The narrowing as the source has it. */
  readonly text: string;
  readonly evaluated: number;
  readonly changed: number;
}

export interface CountingEngine extends Engine {
  /** Every narrowing in the kernel, in source order, with its counts so far. */
  overflows(): Overflow[];
}

/** The source running in Node, with each narrowing watched. */
export async function countingEngine(compiled: Compiled): Promise<CountingEngine> {
  const { probe } = await import("../../compiler/source/probe.js");
  const spans = [
    ...new Map(
      compiled.narrowings.map((span) => [`${span.source.path}:${span.start}:${span.end}`, span]),
    ).values(),
  ];
  spans.sort((a, b) => a.source.path.localeCompare(b.source.path) || a.start - b.start);
  const [given, evaluated, changed] = [0, 1, 2].map(() => new Float64Array(spans.length));
  const sites = spans.flatMap((span) => [{ ...span, operand: true }, span]);
  const instance = compiled.instantiate(
    probe(sites, (site, value) => {
      const i = site >> 1;
      if (site % 2 === 0) return void (given[i] = value);
      evaluated[i]++;
      if (value !== given[i]) changed[i]++;
    }),
  );
  // What the constructor did happens at compile time, not on the device.
  evaluated.fill(0);
  changed.fill(0);
  const describe = ({ source, start, end }: (typeof spans)[number]): string =>
    source.text.slice(start, end).replace(/\s+/g, " ");
  return {
    ...nodeEngine(compiled.interface, instance),
    overflows: () =>
      spans.map((span, i) => ({
        ...locate(span),
        text: describe(span),
        evaluated: evaluated[i],
        changed: changed[i],
      })),
  };
}

/** A line for each narrowing that changed a value. */
export function formatOverflows(overflows: readonly Overflow[]): string {
  const lines = overflows
    .filter(({ changed }) => changed > 0)
    .map(
      ({ file, line, column, text, changed, evaluated }) =>
        `${file}:${line}:${column}: ${text} changed ${changed} of ${evaluated} values`,
    );
  return lines.join("\n") || "No saturation, clamp or wrap changed a value.";
}
