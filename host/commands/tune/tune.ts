/** Finds the narrowest word lengths and smallest budgets that keep a kernel close to float on the user's data. */
import { UsageError } from "../../../compiler/errors.js";
import { checkSettings, type CatalogueEntry, type Settings } from "../../families/common/entry.js";
import { CATALOGUE, findKernel } from "../../families/catalogue.js";
import { FAMILIES, familyOf, type TuningData } from "../../families/index.js";
import { compileShipped } from "../../families/common/subject.js";
import { countingEngine, type CountingEngine, type Overflow } from "../../engines/counting.js";
import type { Config } from "./config.js";
import { search, type Sweep, type Values } from "./search.js";
import type { Workload } from "../../families/common/workload.js";

/** A solver needs `matrix` and `measurements`; a filter, `input`, `desired` and `taps`. */
export interface TuneRequest extends TuningData {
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

function workloadOf(entry: CatalogueEntry, request: TuneRequest, set: Settings): Promise<Workload> {
  const { name, kind } = entry;
  const { tune: own } = familyOf(entry);
  const foreign = FAMILIES.flatMap((family) => (family.tune === own ? [] : family.tune.takes));
  const stray = foreign.find((key) => Reflect.get(request, key) !== undefined);
  if (stray) throw new UsageError(`${name} is a ${kind}, and takes no ${stray}. Leave it out.`);
  const workload = own.workload(entry, request, set);
  if (!workload) throw new UsageError(`Tuning ${name} needs data. Give ${own.needs}.`);
  return workload;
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
  const workload = await workloadOf(entry, request, set);
  const { sparesBudgets } = familyOf(entry).tune;
  const dials = entry.parameters.flatMap(({ name, tunable }) =>
    tunable && !(name in workload.fixed)
      ? [{ name, ...tunable, spare: sparesBudgets && tunable.kind === "budget" }]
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
