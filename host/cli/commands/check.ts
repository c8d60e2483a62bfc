import { setFlagsFromString } from "node:v8";
import { check } from "../../emit/check.js";
import { formatReport } from "../../emit/report.js";
import { command, KERNEL_OPTIONS, kernelRequest } from "../command.js";

/**
 * A check is over before V8's usual inlining can repay its cost, which is a quarter of the processor time.
 * The other commands go on to run kernels, and keep the default.
 */
const LITTLE_INLINING = "--max-inlined-bytecode-size-cumulative=150";

export const checkCommand = command({
  usage: "check [kernel]",
  describe: "Prove a kernel safe, or list every reason why it is not. It runs the constructor",
  options: KERNEL_OPTIONS,
  async run(args) {
    setFlagsFromString(LITTLE_INLINING);
    const report = await check(await kernelRequest(args));
    return {
      json: { ok: true, diagnostics: [], report },
      text: `${args.kernel}: no errors.\n${formatReport(report)}`,
    };
  },
});
