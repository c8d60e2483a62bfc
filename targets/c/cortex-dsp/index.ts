/** The dialect for cores with the Arm DSP extension: Cortex-M4, M7 and M33. */
import type { Expr, Loop } from "../../../compiler/ir.js";
import { isHighProduct } from "../../../compiler/loops/split.js";
import { fits, INT32 } from "../../../compiler/range.js";
import { tunedPrelude } from "../definitions.js";
import type { Dialect } from "../dialect.js";
import { WIDE_ACCUMULATE } from "../scalar/index.js";
import type { CStmt } from "../syntax.js";
import { called, convert, I32, literal, type Term } from "../terms.js";
import type { FunctionWriter } from "../writer.js";
import { dualMacLoop } from "./dual-mac.js";
import { highSum } from "./high-sum.js";
import { asPacked, packedLoop } from "./packed/index.js";
import { highProduct, saturate, saturatingSum } from "./prelude.js";

const fitsWord = ({ range }: Expr): boolean => fits(range!, INT32);

/** `sat` of a value that fits a word. */
function saturation(expr: Expr, writer: FunctionWriter): Term | undefined {
  if (expr.kind !== "op" || expr.op !== "sat" || !fitsWord(expr.args[0])) return undefined;
  const [value, width] = expr.args;
  return called(saturate(writer.module), [convert(writer.term(value), I32), literal(width.range!.lo)], I32);
}

function expression(expr: Expr, writer: FunctionWriter): Term | undefined {
  if (expr.kind !== "op") return undefined;
  const { module } = writer;
  const words = (args: readonly Expr[]): Term[] => args.map((arg) => convert(writer.term(arg), I32));
  if (isHighProduct(expr)) return called(highProduct(module), words(expr.args.slice(0, 2)), I32);
  if (expr.op !== "sat") return highSum(expr, writer);
  const [value, width] = expr.args;
  if (width.range!.lo > 32) return undefined;
  const isSum =
    value.kind === "op" && (value.op === "add" || value.op === "sub") && value.args.every(fitsWord);
  if (fitsWord(value) || !isSum) return saturation(expr, writer);
  const word = called(saturatingSum(module, value.op === "add"), words(value.args), I32);
  return width.range!.lo === 32 ? word : called(saturate(module), [word, literal(width.range!.lo)], I32);
}

/** Sums over arrays do better in blocks, which pair products across passes and share loads, than in a packed loop. */
function tunedLoop(loop: Loop, writer: FunctionWriter): CStmt[] | undefined {
  const packed = asPacked(loop);
  const blocks = packed?.plan.storesPairs ? undefined : dualMacLoop(loop, writer);
  return blocks ?? (packed ? packedLoop(loop, packed, writer) : WIDE_ACCUMULATE.tunedLoop!(loop, writer));
}

/** The Cortex-M3 has none of the extension, but it does saturate. */
export const CORTEX_M3: Dialect = {
  ...WIDE_ACCUMULATE,
  condition: `${WIDE_ACCUMULATE.condition} && defined(__ARM_FEATURE_SAT)`,
  prelude: tunedPrelude,
  expression: saturation,
};

export const CORTEX_DSP: Dialect = {
  ...CORTEX_M3,
  condition: `${WIDE_ACCUMULATE.condition} && defined(__ARM_FEATURE_DSP) && defined(__ARM_FEATURE_SIMD32) && !defined(__ARM_BIG_ENDIAN)`,
  tunedLoop,
  expression,
};
