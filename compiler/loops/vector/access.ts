/** Loads and stores of a whole block of passes, by how far apart their elements are. */
import type { Storage } from "../../ir.js";
import { fits, range } from "../../range.js";
import { storedWord, type Word } from "../../words.js";
import { elementKey } from "../affine.js";
import { baseAndOffset, collected, strideOf } from "../memory.js";
import type { Access, Store } from "../pass.js";
import { unsuited } from "../unsuited.js";
import type { Address, Operation, Vector } from "./description.js";
import { pack } from "./halves.js";
import type { Lanes } from "./lanes.js";

/** The word of an element that a lane can hold. Every load and store starts here, and gives up on a wider one. */
function elementWord(array: Storage): Word & { readonly bytes: 1 | 2 | 4 } {
  const { bytes, signed } = storedWord(array);
  return bytes === 8 ? unsuited("elements of over 32 bits") : { bytes, signed };
}

const LOADS = {
  1: ["loadU8", "loadI8"],
  2: ["loadU16", "loadI16"],
  4: ["load32", "load32"],
} as const;
const STORES = { 1: "store8", 2: "store16", 4: "store32" } as const;

/** Lanes follow the counter upward, so in a downward loop the first pass is in the last lane. */
function placeOf(
  { graph, group }: Lanes,
  { array, index }: Access,
  plus: number,
): { at: Address; turn: (v: Vector) => Vector } {
  const { counted, machine } = graph;
  const stride = strideOf(index, counted)! * group;
  const lowest = collected(index, plus + Math.min(0, stride * (machine.lanes - 1)));
  return {
    at: { kind: "address", array, index: lowest },
    turn: (value) => (stride > 0 === counted.step > 0 ? value : graph.of("reverse", value)),
  };
}

/** Which of two neighbours an element is, where a lane takes both. Undefined if it is alone. */
function sideOf({ array, index }: Access, elements: { has(key: string): boolean }): 0 | 1 | undefined {
  let before = 0;
  while (elements.has(elementKey(array, index, -before - 1))) before++;
  if (before % 2 === 0 && elements.has(elementKey(array, index, 1))) return 0;
  return before > 0 ? 1 : undefined;
}

function half({ graph }: Lanes, array: Storage, pairs: Vector, side: 0 | 1): Vector {
  if (elementWord(array).signed) return side ? graph.of("shr", pairs, 16) : graph.of("low", pairs);
  return side ? graph.of("ushr", pairs, 16) : graph.of("and", pairs, 0xffff);
}

function gather(lanes: Lanes, access: Access): Vector {
  const { graph } = lanes;
  const { array, index } = access;
  const { bytes, signed } = elementWord(array);
  if (!graph.has("gather32") || bytes === 1) unsuited("scattered elements");
  const side = bytes === 2 ? sideOf(access, lanes.loaded) : undefined;
  const [base, offsets] = baseAndOffset(collected(index, -(side ?? 0)), graph.counted.counter);
  if (bytes === 2 && !fits(offsets.range!, range(-Infinity, 65534))) unsuited("elements too far apart");
  const op =
    bytes === 4 ? "gather32" : side !== undefined ? "gatherPairs" : signed ? "gatherI16" : "gatherU16";
  const loaded = graph.of(op, { kind: "address", array, index: base }, lanes.of(offsets));
  return side === undefined ? loaded : half(lanes, array, loaded, side);
}

export function load(lanes: Lanes, access: Access): Vector {
  const { graph, group } = lanes;
  const { bytes, signed } = elementWord(access.array);
  const stride = Math.abs(strideOf(access.index, graph.counted) ?? Infinity) * group;
  const side = stride === 2 && bytes > 1 ? sideOf(access, lanes.loaded) : undefined;
  if (stride !== 1 && side === undefined) return gather(lanes, access);
  const { at, turn } = placeOf(lanes, access, -(side ?? 0));
  if (side === undefined) return turn(graph.of(LOADS[bytes][Number(signed)], at));
  if (bytes === 4) return turn(graph.of(side ? "loadOdds" : "loadEvens", at));
  return half(lanes, access.array, turn(graph.of("loadPairs", at)), side);
}

export function storeAll(lanes: Lanes, stores: readonly Store[]): Operation[] {
  const { graph, group } = lanes;
  const byElement = new Map(stores.map((store) => [elementKey(store.array, store.index), store]));
  const operations: Operation[] = [];
  for (const store of byElement.values()) {
    const { array, index, value } = store;
    const { bytes } = elementWord(array);
    const stride = Math.abs(strideOf(index, graph.counted)!) * group;
    const { at, turn } = placeOf(lanes, store, 0);
    if (stride === 1) {
      const saturates = value.kind === "op" && value.op === "sat" && value.args[1].range!.lo === 16;
      if (saturates && bytes === 2 && graph.has("storeSat16"))
        operations.push(graph.of("storeSat16", at, turn(lanes.saturated(value.args[0]))));
      else operations.push(graph.of(STORES[bytes], at, turn(lanes.of(value))));
      continue;
    }
    const side = stride === 2 && bytes > 1 ? sideOf(store, byElement) : undefined;
    if (side === undefined || byElement.has(elementKey(array, index, 2))) unsuited("scattered stores");
    if (side === 1) continue;
    const [even, odd] = [value, byElement.get(elementKey(array, index, 1))!.value].map((part) =>
      lanes.of(part),
    );
    operations.push(
      bytes === 2
        ? graph.of("storePairs", at, turn(pack(graph, even, odd)))
        : graph.of("storeBoth", at, turn(even), turn(odd)),
    );
  }
  return operations;
}
