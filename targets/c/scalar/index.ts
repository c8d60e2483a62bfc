/** The dialects for 32-bit cores with neither vectors nor dual multiplies. They use plain C arithmetic. */
import type { Expr, Loop } from "../../../compiler/ir.js";
import { asCounted } from "../../../compiler/loops/counted.js";
import { narrowedShift } from "../../../compiler/loops/split.js";
import { asStraight } from "../../../compiler/loops/unroll.js";
import { allExpressions, allStatements, operandsOf } from "../../../compiler/walk.js";
import { tunedPrelude } from "../definitions.js";
import type { Dialect } from "../dialect.js";
import { longSum } from "./long-multiply.js";
import { unrolledScan } from "./scan.js";
import { unrolledLoop, type Core } from "./unrolled.js";

/** A short, innermost loop with branches, in which the loop's own instructions are a large share. */
function isWorthUnrolling(loop: Loop): boolean {
  const expressions = allExpressions(loop.body);
  const isInnermost =
    !allStatements(loop.body).some((s) => s.kind === "loop") && !expressions.some((e) => e.kind === "call");
  return isInnermost && expressions.length <= 48 && (asCounted(loop)?.passes ?? 0) >= 32 && !asStraight(loop);
}

/** A split writes each factor out twice, so splits within splits double the code at every level. */
const MOST_NESTED = 3;

function splitsWithin(expr: Expr): number {
  const inner = Math.max(0, ...operandsOf(expr).map(splitsWithin));
  return inner + Number(expr.kind === "op" && !!narrowedShift(expr));
}

function scalarDialect(core: Core): Dialect {
  return {
    condition: "(defined(__clang__) || (defined(__GNUC__) && __GNUC__ >= 8))",
    prelude: tunedPrelude,
    tunedLoop: (loop, writer) => unrolledLoop(loop, writer, core),
    loopDirectives(loop, writer) {
      const inside = unrolledScan(loop, writer);
      if (inside || !isWorthUnrolling(loop)) return { inside };
      writer.module.isTuned = true;
      return { before: [`#if ${writer.module.api.macro}_TUNED`, "#pragma GCC unroll 4", "#endif"] };
    },
    expression(expr, writer) {
      const narrowed = !core.multipliesWide && expr.kind === "op" ? narrowedShift(expr) : undefined;
      return narrowed && splitsWithin(expr) <= MOST_NESTED ? writer.term(narrowed) : undefined;
    },
  };
}

/** For the Cortex-M0, whose products have 32 bits. */
export const NARROW_MULTIPLY = scalarDialect({ multipliesWide: false, accumulatesWide: false });
/** For RISC-V. */
export const WIDE_MULTIPLY = scalarDialect({ multipliesWide: true, accumulatesWide: false });
/** For Arm cores from the Cortex-M3 up. */
export const WIDE_ACCUMULATE: Dialect = {
  ...scalarDialect({ multipliesWide: true, accumulatesWide: true }),
  sumOfProducts: longSum,
};
