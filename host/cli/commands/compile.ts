import { compile, TARGETS } from "../../emit/compile.js";
import { formatReport } from "../../emit/report.js";
import { command, KERNEL_OPTIONS, kernelRequest, required, text } from "../command.js";

export const compileCommand = command({
  usage: "compile <kernel>",
  describe: "Compile a shipped kernel or a .ts file. It runs the constructor",
  options: {
    ...KERNEL_OPTIONS,
    target: text(`One of ${TARGETS.join(", ")}. The default is c`),
    cpu: text("The CPU to tune C for. See shiftadd list"),
    name: text("The prefix of the files and of every C name"),
    out: required("The folder to write"),
  },
  async run(args) {
    const { out } = args;
    const { name, files, report } = await compile({
      ...kernelRequest(args),
      out,
      target: args.target,
      cpu: args.cpu,
      name: args.name,
    });
    const written = Object.keys(files);
    return {
      json: { name, out, files: written, report },
      text: `${formatReport(report)}\nWrote ${written.join(", ")} in ${out}.`,
    };
  },
});
