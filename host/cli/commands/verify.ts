import { verify, type Verification } from "../../verify/verify.js";
import { command, KERNEL_OPTIONS, kernelRequest, numeric, text } from "../command.js";

export function formatVerification({ calls, targets }: Verification): string {
  const width = Math.max(...targets.map(({ target }) => target.length));
  return targets
    .map(
      ({ target, ok, message }) =>
        `${target.padEnd(width)}  ${ok ? `same bits as Node in ${calls} calls` : `DIFFERS: ${message}`}`,
    )
    .join("\n");
}

export const verifyCommand = command({
  usage: "verify <kernel>",
  describe: "Run a kernel on several targets, and compare every output and the state with Node",
  options: {
    ...KERNEL_OPTIONS,
    on: {
      ...text(
        "Targets, separated by commas: node, wasm, c, c-sanitized or a CPU. The default is node,wasm,c",
      ),
      array: true,
    },
    dir: text("Test the C in this folder, which compile wrote, in place of fresh C"),
    name: text("The prefix that compile was given"),
    calls: numeric("calls", "About how many calls to make"),
    seed: numeric("seed", "Chooses the inputs"),
  },
  async run(args) {
    const on = args.on?.flatMap((names) => names.split(",")).map((name) => name.trim());
    const verification = await verify({
      ...kernelRequest(args),
      on,
      dir: args.dir,
      name: args.name,
      calls: args.calls,
      seed: args.seed,
    });
    return { json: verification, text: formatVerification(verification), failed: !verification.ok };
  },
});
