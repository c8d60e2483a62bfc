/** A checksum of the state, in C and in TypeScript. With it C simulation checks what no port shows. */
import type { Cell } from "../../compiler/ir.js";
import { isStorage } from "../../compiler/walk.js";
import type { CStmt } from "../c/syntax.js";

/** FNV-1a's constants, over each value's low and then its high 32 bits. */
const BASIS = 2166136261;
const PRIME = 16777619;

export function checksumOf(members: readonly ArrayLike<number>[]): number {
  let sum = BASIS;
  for (const values of members)
    for (let i = 0; i < values.length; i++)
      sum = Math.imul(Math.imul(sum ^ values[i], PRIME) ^ Math.floor(values[i] / 2 ** 32), PRIME);
  return sum >>> 0;
}

export function checksumFunction(
  name: string,
  state: readonly Cell[],
  places: ReadonlyMap<Cell, string>,
): CStmt {
  const mix = (value: string): string[] => [
    `sum = (sum ^ (uint32_t)(int64_t)${value}) * ${PRIME}u;`,
    `sum = (sum ^ (uint32_t)((int64_t)${value} >> 32)) * ${PRIME}u;`,
  ];
  const steps = state.flatMap((cell): CStmt[] =>
    isStorage(cell)
      ? [{ head: `for (int32_t i = 0; i < ${cell.length}; i++)`, body: mix(`${places.get(cell)}[i]`) }]
      : mix(places.get(cell)!),
  );
  return { head: `uint32_t ${name}(void)`, body: [`uint32_t sum = ${BASIS}u;`, ...steps, "return sum;"] };
}
