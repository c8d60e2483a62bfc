/** What a packed loop is made of. Its expressions are small trees over the temporaries of earlier steps. */
import type { Expr, Scalar, Stmt } from "../../../../compiler/ir.js";
import type { Access } from "../../../../compiler/loops/pass.js";

export type Step =
  /** An instruction, by its name in Arm's manual. */
  | { readonly kind: "instruction"; readonly name: string; readonly result: Scalar; readonly args: Expr[] }
  /** With `isPair`, a word of the element and the next. */
  | { readonly kind: "load"; readonly result: Scalar; readonly from: Access; readonly isPair: boolean }
  | { readonly kind: "store"; readonly value: Expr; readonly to: Access; readonly isPair: boolean }
  | { readonly kind: "plain"; readonly stmt: Stmt };

/** One way to compute something, and about how many instructions it would add. */
export interface Way {
  readonly cost: number;
  readonly take: () => Expr;
}

export const cheapest = <T extends { cost: number }>(ways: readonly T[]): T =>
  ways.reduce((best, way) => (way.cost < best.cost ? way : best));
