/** The dialects for 32-bit cores with neither vectors nor dual multiplies. They use plain C arithmetic. */
import { narrowedShift } from "../../../compiler/loops/split.js";
import type { Dialect } from "../dialect.js";
import { unrolledScan } from "./scan.js";
import { unrolledLoop, type Core } from "./unrolled.js";

function scalarDialect(core: Core): Dialect {
  return {
    condition: "(defined(__clang__) || (defined(__GNUC__) && __GNUC__ >= 8))",
    tunedLoop: (loop, writer) => unrolledLoop(loop, writer, core),
    loopDirectives: (loop, writer) => ({ inside: unrolledScan(loop, writer) }),
    expression(expr, writer) {
      const narrowed = !core.multipliesWide && expr.kind === "op" ? narrowedShift(expr) : undefined;
      return narrowed && writer.term(narrowed);
    },
  };
}

/** For the Cortex-M0, whose products have 32 bits. */
export const NARROW_MULTIPLY = scalarDialect({ multipliesWide: false, accumulatesWide: false });
/** For RISC-V. */
export const WIDE_MULTIPLY = scalarDialect({ multipliesWide: true, accumulatesWide: false });
/** For Arm cores from the Cortex-M3 up. */
export const WIDE_ACCUMULATE = scalarDialect({ multipliesWide: true, accumulatesWide: true });
