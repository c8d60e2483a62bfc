/** Measures kernels beside their peers, on an emulated CPU or on the host. */
import { UsageError } from "../../compiler/errors.js";
import { CLANG, findCpu, type Cpu, type Tool } from "../../targets/cpus.js";
import { checkEngine } from "../engines/open.js";
import { loadSubject, type KernelRequest } from "../subject.js";
import { compilersFor } from "../tools/toolchain.js";
import { fitSubject } from "../verify/fit.js";
import type { Conditions } from "./measure.js";
import { benchOwn } from "./own.js";
import type { BenchRow } from "./row.js";
import { benchSolver } from "./solvers.js";

export interface BenchRequest extends Partial<KernelRequest> {
  /** "cortex-m4" unless given. */
  readonly cpu?: string;
  /** "gcc" or "clang", for both sides. Each side takes the better of those installed unless this is given. */
  readonly compiler?: string;
  /** The problems, samples or calls in a case. */
  readonly trials?: number;
  /** For a kernel of your own: the length of arrays that may have any. 256 unless given. */
  readonly length?: number;
  /** Whether to profile by function. It is done if a kernel is named, unless this is false. */
  readonly profile?: boolean;
  /** Told what is being measured. */
  readonly onProgress?: (message: string) => void;
}

const USUAL = ["hl0-dcd"];
const MOST_TRIALS = 10_000;

function checkCount(name: string, value: number | undefined, most: number): void {
  if (value !== undefined && !(Number.isInteger(value) && value >= 1 && value <= most))
    throw new UsageError(`${name} must be a whole number from 1 to ${most}, not ${value}.`);
}

function findCompiler(cpu: Cpu, name: string | undefined): Tool | undefined {
  const nameOf = (tool: Tool): string => (tool === CLANG ? "clang" : "gcc");
  const found = compilersFor(cpu).find((tool) => nameOf(tool) === name);
  if (name === undefined || found) return found;
  throw new UsageError(
    `The compiler for ${cpu.name} must be ${compilersFor(cpu).map(nameOf).join(" or ")}, not "${name}".`,
  );
}

async function benchKernel(
  request: BenchRequest & KernelRequest,
  conditions: Conditions,
): Promise<BenchRow[]> {
  const { kernel, onProgress } = request;
  onProgress?.(`Measuring ${kernel} on ${conditions.cpu.name}`);
  const { subject, set, note } = await fitSubject(request, await loadSubject(request), conditions.cpu);
  if (note) onProgress?.(`${kernel}: ${note}`);
  if (subject.entry?.kind === "solver") return benchSolver({ ...request, set }, subject, conditions);
  return benchOwn(kernel, subject, conditions, request.length);
}

export async function bench(request: BenchRequest = {}): Promise<{ rows: BenchRow[] }> {
  const { kernel, trials, profile = kernel !== undefined } = request;
  const cpu = findCpu(request.cpu ?? "cortex-m4");
  if (!cpu.emulator)
    throw new UsageError(
      `Instructions are counted on an emulator, and ${cpu.name} has none. Choose another --cpu.`,
    );
  checkCount("trials", trials, MOST_TRIALS);
  checkCount("length", request.length, 2 ** 20);
  checkEngine(cpu.name);
  const conditions = { cpu, trials, profile, compiler: findCompiler(cpu, request.compiler) };
  const rows: BenchRow[] = [];
  for (const name of kernel === undefined ? USUAL : [kernel])
    rows.push(...(await benchKernel({ ...request, kernel: name }, conditions)));
  return { rows };
}
