/** Finds the vector form of a loop. */
import type { Loop } from "../../ir.js";
import { canBlock, countingOf, jumpsOut } from "../counted.js";
import { attempt } from "../unsuited.js";
import { asBlocks } from "./blocks.js";
import type { Machine, VectorLoop } from "./description.js";
import { asScan } from "./scan.js";

export function vectorLoop(loop: Loop, machine: Machine): VectorLoop | undefined {
  const counted = countingOf(loop);
  if (!counted || !canBlock(counted)) return undefined;
  const blocks = jumpsOut(loop.body, loop) ? undefined : attempt(() => asBlocks(loop, counted, machine));
  return blocks ?? attempt(() => asScan(loop, counted, machine));
}
