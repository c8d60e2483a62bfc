/** Node's run of some calls, which every target must match. */
import { UsageError } from "../../../compiler/errors.js";
import { withTimeLimit } from "../../../compiler/time-limit.js";
import type { Call, Engine } from "../engine.js";
import { trace, type Trace } from "./compare.js";

const NODE_SECONDS = 60;

/** A loop with no static bound may not end on generated inputs. */
export function traceInNode(engine: Engine, calls: readonly Call[]): Trace {
  try {
    return withTimeLimit(NODE_SECONDS, () => trace(engine, calls));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw new UsageError(
      `The kernel did not finish in Node within ${NODE_SECONDS} s. If a loop never ends on some inputs, exclude them with expectRange.`,
    );
  }
}
