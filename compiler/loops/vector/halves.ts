/** Lanes as two 16-bit halves: taking them apart, and putting them together with the fewest operations. */
import type { Address, Vector } from "./description.js";
import type { Graph } from "./graph.js";

/** The vector that holds a value's low 16 bits, and in which half of its lanes. */
export interface Half {
  readonly word: Vector;
  readonly isHigh: boolean;
}

export function halfOf(value: Vector): Half {
  if (value.kind === "vector") {
    const [word, count] = value.args;
    if (value.op === "low") return { word: word as Vector, isHigh: false };
    if ((value.op === "shr" || value.op === "ushr") && count.kind === "const" && count.value === 16)
      return { word: word as Vector, isHigh: true };
  }
  return { word: value, isHigh: false };
}

/** The address of a vector that is a plain load of 16-bit elements. */
export function loadedFrom(value: Vector | undefined): Address | undefined {
  const isLoad = value?.kind === "vector" && (value.op === "loadI16" || value.op === "loadU16");
  return isLoad ? (value.args[0] as Address) : undefined;
}

/** The low 16 bits of two values in one lane. A missing one is zero. */
export function pack(graph: Graph, low: Vector | undefined, high: Vector | undefined): Vector {
  const [a, b] = [low, high].map((value) => value && halfOf(value));
  if (a && b && a.word === b.word && !a.isHigh && b.isHigh) return a.word;
  const [from, to] = [low, high].map(loadedFrom);
  if (from && to && graph.has("zip")) return graph.of("zip", from, to);
  const under = a && (a.isHigh ? graph.of("ushr", a.word, 16) : graph.of("and", a.word, 0xffff));
  const over = b && (b.isHigh ? graph.of("and", b.word, -0x10000) : graph.of("shl", b.word, 16));
  return under && over ? graph.of("or", under, over) : (under ?? over)!;
}
