/** The dialect for cores with the Arm DSP extension: Cortex-M4, M7 and M33. */
import type { Loop } from "../../../compiler/ir.js";
import { asCounted } from "../../../compiler/loops/counted.js";
import { fits, INT32 } from "../../../compiler/range.js";
import { allExpressions, allStatements } from "../../../compiler/walk.js";
import { tunedPrelude } from "../definitions.js";
import type { Dialect } from "../dialect.js";
import { called, convert, I32, literal } from "../terms.js";
import { dualMacLoop } from "./dual-mac.js";
import { saturate } from "./prelude.js";

/** Whether the loop's own instructions are a large share of a short, innermost body. */
function isWorthUnrolling(loop: Loop): boolean {
  const expressions = allExpressions(loop.body);
  const isInnermost =
    !allStatements(loop.body).some((s) => s.kind === "loop") && !expressions.some((e) => e.kind === "call");
  return isInnermost && expressions.length <= 48 && (asCounted(loop)?.passes ?? 0) >= 32;
}

export const CORTEX_DSP: Dialect = {
  condition:
    "defined(__GNUC__) && defined(__ARM_FEATURE_DSP) && defined(__ARM_FEATURE_SIMD32) && !defined(__ARM_BIG_ENDIAN)",
  prelude: tunedPrelude,
  tunedLoop: dualMacLoop,
  expression(expr, writer) {
    if (expr.kind !== "op" || expr.op !== "sat" || !fits(expr.args[0].range!, INT32)) return undefined;
    return called(
      saturate(writer.module),
      [convert(writer.term(expr.args[0]), I32), literal(expr.args[1].range!.lo)],
      I32,
    );
  },
  loopDirectives(loop, { module }) {
    if (!isWorthUnrolling(loop)) return {};
    module.isTuned = true;
    return { before: [`#if ${module.api.macro}_TUNED`, "#pragma GCC unroll 4", "#endif"] };
  },
};
