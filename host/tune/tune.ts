/** Finds the narrowest word lengths and smallest budgets that keep a kernel close to float on the user's data. */
import { UsageError } from "../../compiler/errors.js";
import type { Settings } from "../catalogue/entry.js";
import { FILTERS } from "../catalogue/filters.js";
import { CATALOGUE, checkSettings, findKernel } from "../catalogue/index.js";
import { SOLVERS } from "../catalogue/solvers.js";
import { compileShipped } from "../subject.js";
import { countingEngine, type CountingEngine, type Overflow } from "../testing/overflows.js";
import type { Config } from "./config.js";
import { filterWorkload, type FilterData } from "./filter.js";
import { search, type Sweep, type Values } from "./search.js";
import { solverWorkload, type SolverData } from "./solver.js";
import type { Workload } from "./workload.js";

/** A solver needs `matrix` and `measurements`; a filter, `input`, `desired` and `taps`. */
export interface TuneRequest extends Partial<SolverData>, Partial<FilterData> {
  readonly kernel: string;
  /** In dB. 0.5 unless given. */
  readonly maxLoss?: number;
  /** These are kept as they are, and not tuned. */
  readonly set?: Settings;
  readonly onProgress?: (done: number, total: number) => void;
}

export interface Tuning extends Config {
  /** Whether the limit was met. If not, `set` holds the best settings that were tried. */
  readonly ok: boolean;
  /** The part of `set` that was searched for. */
  readonly tuned: Values;
  /** In dB, against the float reference. */
  readonly loss: number;
  readonly maxLoss: number;
  readonly measure: string;
  readonly sweeps: readonly Sweep[];
  /** Whether a solution or a final tap reached the end of its word. */
  readonly saturated: boolean;
  /** Each place where the tuned kernel saturated a value on the data. */
  readonly saturation: readonly Overflow[];
}

const SOLVER_ONLY = ["matrix", "measurements", "lambda", "truth"] as const;
const FILTER_ONLY = ["input", "desired", "taps", "forgetting"] as const;

async function workloadOf(request: TuneRequest, set: Settings): Promise<Workload> {
  const { kernel, matrix, measurements, input, desired } = request;
  const { kind } = findKernel(kernel, CATALOGUE);
  const stray = (kind === "solver" ? FILTER_ONLY : SOLVER_ONLY).find((name) => request[name] !== undefined);
  if (stray) throw new UsageError(`${kernel} is a ${kind}, and takes no ${stray}. Leave it out.`);
  if (matrix && measurements)
    return solverWorkload(findKernel(kernel, SOLVERS), { ...request, matrix, measurements }, set);
  if (input && desired)
    return filterWorkload(findKernel(kernel, FILTERS), { ...request, input, desired }, set);
  throw new UsageError(
    `Tuning ${kernel} needs data. Give ${kind === "solver" ? "--matrix and --measurements" : "--input, --desired and --taps"}.`,
  );
}

async function saturationIn(
  workload: Workload,
  values: Values,
): Promise<Pick<Tuning, "saturated" | "saturation">> {
  let engine: CountingEngine | undefined;
  const saturated = await workload.run(
    values,
    async (entry, options) => (engine = await countingEngine(await compileShipped(entry, { options }))),
  );
  // A kernel also clamps and wraps, but as steps of its algorithm.
  const saturation = engine!.overflows().filter(({ text, changed }) => changed > 0 && text.startsWith("sat"));
  return { saturated, saturation };
}

export async function tune(request: TuneRequest): Promise<Tuning> {
  const { kernel, maxLoss = 0.5, set = {}, onProgress } = request;
  const entry = findKernel(kernel, CATALOGUE);
  checkSettings(entry, set);
  if (!(maxLoss >= 0 && maxLoss < Infinity))
    throw new UsageError(`The greatest loss must be 0 dB or more, not ${maxLoss}.`);
  const workload = await workloadOf(request, set);
  // A solver that runs out of budget fails outright, and a later problem may be harder than any of these.
  const dials = entry.parameters.flatMap(({ name, tunable }) =>
    tunable && !(name in workload.fixed)
      ? [{ name, ...tunable, spare: entry.kind === "solver" && tunable.kind === "budget" }]
      : [],
  );
  const { values, loss, sweeps } = await search(dials, maxLoss, workload.loss, onProgress);
  return {
    ok: loss <= maxLoss,
    kernel,
    set: { ...workload.fixed, ...values },
    tuned: values,
    loss,
    maxLoss,
    measure: workload.measure,
    sweeps,
    ...(await saturationIn(workload, values)),
  };
}
