/** Whether a kernel fits the memory of an emulated CPU. */
import { UsageError } from "../../compiler/errors.js";
import type { Signature } from "../../compiler/interface.js";
import type { Compiled } from "../../compiler/compile.js";
import type { Cpu } from "../../targets/cpus.js";
import { reportOf } from "../../compiler/report.js";

export class DoesNotFit extends UsageError {
  constructor(cpu: Cpu, why: string) {
    super(`The kernel does not fit ${cpu.name}: ${why}. Choose smaller sizes with --set, or another CPU.`);
  }
}

const bytes = (count: number): string => `${count.toLocaleString("en-US")} bytes`;

/** The size of a call's arrays when they are as short as they may be. */
function leastArguments({ params }: Signature): number {
  const least = (i: number): number => {
    const { length, range } = params[i];
    if (!length) return range.lo;
    if (length.kind === "tied")
      return Math.max(
        0,
        length.times * least(length.of) * (length.by === undefined ? 1 : least(length.by)) + length.plus,
      );
    return length.kind === "fixed" ? length.value : length.range.lo;
  };
  return params.reduce((sum, { length, word }, i) => sum + (length ? least(i) * word.bytes : 0), 0);
}

/** The bytes of RAM left for a call's arrays. It throws DoesNotFit if some entry point could not be called. */
export function roomForArguments(compiled: Compiled, cpu: Cpu): number {
  if (!cpu.memory) return Infinity;
  const { flash, ram, tablesInRam } = cpu.memory;
  const { ramBytes, tableBytes, stackArrayBytes } = reportOf(compiled.program);
  if (tableBytes > flash)
    throw new DoesNotFit(cpu, `its tables take ${bytes(tableBytes)} of flash, and there are ${bytes(flash)}`);
  const held = ramBytes + (tablesInRam ? tableBytes : 0);
  const forStack = Math.min(ram / 16, 32768) + stackArrayBytes;
  const needed = held + forStack + Math.max(0, ...compiled.interface.signatures.map(leastArguments));
  if (needed > ram) {
    const parts = `state, ${tablesInRam ? "tables, " : ""}arguments and stack`;
    throw new DoesNotFit(cpu, `its ${parts} take ${bytes(needed)} of RAM, and there are ${bytes(ram)}`);
  }
  return ram - held - forStack;
}

/** Runs a compiler, a linker or a harness, and words its complaints about size as DoesNotFit. */
export function reportingSize(cpu: Cpu, work: () => void): void {
  try {
    work();
  } catch (error) {
    const complaint =
      /\w+ \w+ does not fit in \w+|region \S+ overflowed by \d+ bytes|not within region \S+|size of .* is too large/;
    const why = cpu.memory && complaint.exec((error as Error).message)?.[0];
    throw why ? new DoesNotFit(cpu, why) : error;
  }
}
