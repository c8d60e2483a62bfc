import { check } from "../../emit/check.js";
import { formatReport } from "../../emit/report.js";
import { command, KERNEL_OPTIONS, kernelRequest } from "../command.js";

export const checkCommand = command({
  usage: "check [kernel]",
  describe: "Prove a kernel safe, or list every reason why it is not. It runs the constructor",
  options: KERNEL_OPTIONS,
  async run(args) {
    const report = await check(await kernelRequest(args));
    return {
      json: { ok: true, diagnostics: [], report },
      text: `${args.kernel}: no errors.\n${formatReport(report)}`,
    };
  },
});
