/** How a CPU or an HLS tool departs from portable C99. Every hook is optional, and none may change a bit. */
import type { Cell, Expr, Func, Loop } from "../../compiler/ir.js";
import type { CModule } from "./module.js";
import type { CStmt } from "./syntax.js";
import type { CType, Term } from "./terms.js";
import type { FunctionWriter } from "./writer.js";

export interface Dialect {
  /** The preprocessor condition under which the tuned loops are compiled. Without it they always are. */
  readonly condition?: string;
  /** Includes and definitions, given after the functions are written and printed before them. */
  readonly prelude?: (module: CModule) => CStmt[];
  /** The type that holds a local, a field or an element, if not the usual one. */
  readonly holder?: (cell: Cell, module: CModule) => CType | undefined;
  readonly expression?: (expr: Expr, writer: FunctionWriter) => Term | undefined;
  /** The sum of the products of pairs of signed words, modulo 2⁶⁴. */
  readonly sumOfProducts?: (pairs: readonly (readonly Term[])[], writer: FunctionWriter) => Term;
  /** A faster form of a loop. The portable one is printed beside it. */
  readonly tunedLoop?: (loop: Loop, writer: FunctionWriter) => CStmt[] | undefined;
  /** Directives to print above a loop and at the top of its body. */
  readonly loopDirectives?: (loop: Loop, writer: FunctionWriter) => { before?: CStmt[]; inside?: CStmt[] };
  /** Directives for the top of a function's body. */
  readonly functionDirectives?: (func: Func, writer: FunctionWriter) => CStmt[];
}

export const PORTABLE: Dialect = {};
