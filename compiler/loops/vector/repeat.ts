/** The loop around a vector form's blocks. */
import { advanceBy, hasRoom, type CountedLoop } from "../counted.js";
import type { Step } from "./description.js";

/** Runs `copies` blocks of `size` passes each for as long as that many passes are left. */
export function repeated(
  counted: CountedLoop,
  copies: number,
  size: number,
  block: (copy: number) => Step[],
): Step {
  const passes = copies * size;
  const blocks = Array.from({ length: copies }, (_, copy) => block(copy)).flat();
  const advance: Step = { kind: "scalar", stmt: advanceBy(counted, passes) };
  return { kind: "while", test: hasRoom(counted, passes), body: [...blocks, advance], passes };
}
