/** The CPUs: for each, its C dialect, and how to build for it and run it. Adding one is adding a row. */
import { UsageError } from "../compiler/errors.js";
import { CORTEX_DSP } from "./c/cortex-dsp/index.js";
import { PORTABLE, type Dialect } from "./c/dialect.js";

export interface Tool {
  readonly command: string;
  /** The Debian package that provides it. */
  readonly debian: string;
}

export interface Cpu {
  readonly name: string;
  readonly dialect: Dialect;
  readonly compiler: Tool;
  /** For compiling and for linking. */
  readonly flags: readonly string[];
  /** The file in harness/platforms that starts the program and moves its data. */
  readonly platform: string;
  /** Further arguments for linking the harness. `{platforms}` stands for that folder. */
  readonly link: readonly string[];
  /** Absent for the host. The program's path follows the arguments. */
  readonly emulator?: Tool & { readonly args: readonly string[] };
}

const ARM_GCC: Tool = { command: "arm-none-eabi-gcc", debian: "gcc-arm-none-eabi" };

const QEMU_OPTIONS = [
  "-display",
  "none",
  "-serial",
  "none",
  "-monitor",
  "none",
  "-nic",
  "none",
  "-semihosting-config",
  "enable=on,target=native",
];

function cortexM(name: string, dialect: Dialect, flags: readonly string[], board: string): Cpu {
  const args = ["-M", board, ...QEMU_OPTIONS, "-icount", "shift=7,align=off,sleep=off", "-kernel"];
  return {
    name,
    dialect,
    compiler: ARM_GCC,
    flags: [`-mcpu=${name}`, "-mthumb", ...flags, "-ffreestanding"],
    platform: "cortex-m.c",
    link: ["-nostdlib", "-T", "{platforms}/cortex-m.ld", "-lgcc"],
    emulator: { command: "qemu-system-arm", debian: "qemu-system-arm", args },
  };
}

export const CPUS: readonly Cpu[] = [
  {
    name: "generic",
    dialect: PORTABLE,
    compiler: { command: "cc", debian: "gcc" },
    flags: [],
    platform: "host.c",
    link: [],
  },
  cortexM("cortex-m4", CORTEX_DSP, ["-mfloat-abi=hard", "-mfpu=fpv4-sp-d16"], "mps2-an386"),
];

export function findCpu(name: string): Cpu {
  const cpu = CPUS.find((row) => row.name === name);
  if (!cpu)
    throw new UsageError(
      `There is no CPU "${name}". Choose from: ${CPUS.map((row) => row.name).join(", ")}.`,
    );
  return cpu;
}
