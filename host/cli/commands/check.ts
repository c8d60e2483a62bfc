import { setFlagsFromString } from "node:v8";
import { check } from "../../commands/compile/check.js";
import { formatReport } from "../../commands/compile/report.js";
import { command, KERNEL_OPTIONS, kernelRequest } from "../command.js";

/**
 * A check is over before V8's usual inlining can repay its cost, which is a quarter of the processor time.
 * The other commands go on to run kernels, and keep the default.
 */
const LITTLE_INLINING = "--max-inlined-bytecode-size-cumulative=150";

export const checkCommand = command({
  usage: "check [kernel]",
  describe: "Prove a kernel safe, or list every reason why it is not. It runs the constructor",
  options: {
    ...KERNEL_OPTIONS,
    ir: { type: "boolean", describe: "Also print the IR, with the range of each value" },
  },
  async run(args) {
    setFlagsFromString(LITTLE_INLINING);
    const { ir, ...report } = await check({ ...(await kernelRequest(args)), ir: args.ir });
    return {
      json: { ok: true, diagnostics: [], report, ir },
      text: `${ir ? `${ir}\n\n` : ""}${args.kernel}: no errors.\n${formatReport(report)}`,
    };
  },
});
