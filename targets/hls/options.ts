/** What a user may choose about an HLS design. The part and the clock go into scripts, so both are checked here. */
import { UsageError } from "../../compiler/errors.js";

export const INTERFACES = ["auto", "memory", "axi", "stream"] as const;

export interface HlsOptions {
  /** How arrays reach the top function. "auto" streams those of varying length that are used once in order. */
  readonly interface?: string;
  /** How many passes of an element-wise loop run side by side: a power of two. */
  readonly parallel?: number;
  /** The FPGA, as Vivado or Bambu names it. */
  readonly part?: string;
  /** A period in nanoseconds, or text such as "8ns" or "125MHz". */
  readonly clock?: number | string;
}

export interface HlsSettings {
  readonly interface: (typeof INTERFACES)[number];
  readonly parallel: number;
  readonly part: string;
  readonly nanoseconds: number;
}

const MOST_LANES = 64;

function periodOf(clock: number | string): number {
  const [, amount, unit] = /^(\d+\.?\d*|\.\d+) ?(ns|mhz)?$/i.exec(String(clock)) ?? [];
  const period = unit?.toLowerCase() === "mhz" ? 1000 / Number(amount) : Number(amount);
  if (period >= 0.5 && period <= 1000) return Number(period.toFixed(3));
  throw new UsageError(
    `--clock must be a period from 0.5 to 1000 ns, as in 10 or 10ns, or a rate, as in 100MHz; not "${clock}".`,
  );
}

export function hlsSettings({
  interface: wanted = "auto",
  parallel = 1,
  part = "xc7z020clg484-1",
  clock = 10,
}: HlsOptions): HlsSettings {
  const chosen = INTERFACES.find((name) => name === wanted);
  if (!chosen)
    throw new UsageError(`There is no interface "${wanted}". Choose from: ${INTERFACES.join(", ")}.`);
  if (!(parallel >= 1 && parallel <= MOST_LANES && Number.isInteger(Math.log2(parallel))))
    throw new UsageError(`--parallel must be a power of two from 1 to ${MOST_LANES}, not ${parallel}.`);
  if (!/^[A-Za-z0-9][\w,.-]{0,79}$/.test(part))
    throw new UsageError(
      `"${part}" cannot be a part. Give one such as xc7z020clg484-1: letters, digits and _ , . - only.`,
    );
  return { interface: chosen, parallel, part, nanoseconds: periodOf(clock) };
}
