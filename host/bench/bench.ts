/** Measures kernels beside their peers, on an emulated CPU or on the host. */
import { UsageError } from "../../compiler/errors.js";
import { CLANG, CPUS, findCpu, type Cpu, type Tool } from "../../targets/cpus.js";
import { CATALOGUE } from "../catalogue/index.js";
import { checkEngine } from "../engines/open.js";
import { loadSubject, type KernelRequest } from "../subject.js";
import { compilersFor } from "../tools/toolchain.js";
import { fitSubject } from "../verify/fit.js";
import { benchFilter, filterDefaults } from "./filters.js";
import { benchHost } from "./host.js";
import type { Conditions } from "./measure.js";
import { benchOwn } from "./own.js";
import type { BenchRow } from "./row.js";
import { benchSolver } from "./solvers.js";

export interface BenchRequest extends Partial<KernelRequest> {
  /** "cortex-m4" unless given. "generic" is the host, where the peer is scikit-learn. */
  readonly cpu?: string;
  /** Measure every kernel unless one is named, on every CPU unless one is named. */
  readonly all?: boolean;
  /** "gcc" or "clang", for both sides. Each side takes the better of those installed unless this is given. */
  readonly compiler?: string;
  /** The problems, samples or calls in a case. */
  readonly trials?: number;
  /** For a kernel of your own: the length of arrays that may have any. 256 unless given. */
  readonly length?: number;
  /** Whether to profile by function. It is done if a kernel is named, unless this is false. */
  readonly profile?: boolean;
  /** Whether to search for the most taps that filters can run at 8 kHz. It is done with `all` or a named kernel, unless this is false. */
  readonly mostTaps?: boolean;
  /** Told what is being measured. */
  readonly onProgress?: (message: string) => void;
}

const SOLVER = "hl0-dcd";
const LASSO = "mfcd";
const USUAL = [SOLVER, "dcd-rls", "arcd-g", "sparls"];
const MOST_TRIALS = 10_000;

const kindOf = (kernel: string): string | undefined => CATALOGUE.find(({ name }) => name === kernel)?.kind;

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
  const isStream = kindOf(kernel) === "filter" && !request.set?.complex && !request.set?.regressor;
  const under = isStream ? filterDefaults(kernel) : {};
  const asked = await loadSubject({ ...request, set: { ...under, ...request.set } });
  const { subject, set, note } = await fitSubject(request, asked, conditions.cpu, under);
  if (note) onProgress?.(`${kernel}: ${note}`);
  if (isStream) return benchFilter(kernel, subject, conditions);
  if (kindOf(kernel) === "solver") return benchSolver({ ...request, set }, subject, conditions);
  return benchOwn(kernel, subject, conditions, request.length);
}

function benchOnHost({
  kernel,
  set,
  trials,
  matrix,
  onProgress,
}: BenchRequest & KernelRequest): Promise<BenchRow[]> {
  if (matrix || kindOf(kernel) !== "solver")
    throw new UsageError(
      "On the host, only the shipped solvers are measured, on a built-in matrix. Choose an emulated --cpu, such as cortex-m4.",
    );
  onProgress?.(`Measuring ${kernel} on the host`);
  return benchHost(kernel, kernel === LASSO, set, trials);
}

/** The kernels to measure on a CPU when none is named. */
function kernelsFor(cpu: Cpu, all: boolean): string[] {
  if (!cpu.emulator) return [SOLVER, LASSO];
  return all ? CATALOGUE.map(({ name }) => name) : USUAL;
}

export async function bench(request: BenchRequest = {}): Promise<{ rows: BenchRow[] }> {
  const {
    kernel,
    trials,
    all = false,
    profile = kernel !== undefined,
    mostTaps = all || kernel !== undefined,
  } = request;
  const cpus = all && request.cpu === undefined ? CPUS : [findCpu(request.cpu ?? "cortex-m4")];
  checkCount("trials", trials, MOST_TRIALS);
  checkCount("length", request.length, 2 ** 20);
  if (kernel === undefined && (request.matrix || Object.keys(request.set ?? {}).length > 0))
    throw new UsageError("Settings and a matrix belong to one kernel. Name it, as in: bench hl0-dcd --set …");
  const plans = cpus
    .filter(
      (cpu) =>
        cpu.emulator || cpus.length === 1 || (kindOf(kernel ?? SOLVER) === "solver" && !request.matrix),
    )
    .map((cpu): Conditions => ({
      cpu,
      trials,
      profile,
      mostTaps,
      compiler: findCompiler(cpu, request.compiler),
    }));
  for (const { cpu } of plans) checkEngine(cpu.name);
  const rows: BenchRow[] = [];
  for (const conditions of plans) {
    for (const name of kernel === undefined ? kernelsFor(conditions.cpu, all) : [kernel]) {
      const one = { ...request, kernel: name };
      rows.push(...(await (conditions.cpu.emulator ? benchKernel(one, conditions) : benchOnHost(one))));
    }
  }
  return { rows };
}
