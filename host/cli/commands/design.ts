/** The options that shape what `compile` writes, and that `verify` must therefore be given too. */
import type { InferredOptionTypes } from "yargs";
import { INTERFACES, type HlsOptions } from "../../../targets/hls/options.js";
import { numeric, text } from "../command.js";

export const list = (describe: string) => ({ ...text(describe), array: true }) as const;

/** The names in an option that takes commas and may be repeated. */
export const namesIn = (given: readonly string[] | undefined): string[] | undefined =>
  given?.flatMap((names) => names.split(",")).map((name) => name.trim());

export const DESIGN_OPTIONS = {
  entries: list("The entry points to keep, separated by commas. The default is all"),
  interface: text(`For vitis and bambu: how arrays are passed. One of ${INTERFACES.join(", ")}`),
  parallel: numeric("parallel", "For vitis and bambu: how many passes of an element-wise loop run at once"),
  part: text("For vitis and bambu: the FPGA. The default is xc7z020clg484-1"),
  clock: text("For vitis and bambu: the period in ns, or a rate such as 125MHz. The default is 10"),
} as const;

export function designRequest(
  args: InferredOptionTypes<typeof DESIGN_OPTIONS>,
): HlsOptions & { entries?: string[] } {
  const { parallel, part, clock } = args;
  return { entries: namesIn(args.entries), interface: args.interface, parallel, part, clock };
}
