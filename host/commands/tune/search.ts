/** Finds low values for several parameters that together keep a loss within a limit. It knows no kernel. */
import type { Tunable } from "../../../kernels/common/parameters.js";

export type Values = Readonly<Record<string, number>>;

export interface Dial extends Tunable {
  readonly name: string;
  /** Whether to end one step above the least value that passes. */
  readonly spare?: boolean;
}

/** The loss at each value of one parameter, with the others as they were before tuning. */
export interface Sweep {
  readonly name: string;
  readonly kind: Tunable["kind"];
  readonly points: readonly { readonly value: number; readonly loss: number }[];
}

export interface Found {
  /** A parameter that is absent keeps its default. If no values meet the limit, these are the best tried. */
  readonly values: Values;
  readonly loss: number;
  readonly sweeps: readonly Sweep[];
}

/** A sweep ends once this many values in a row have passed. */
const ENOUGH_PASSES = 4;

/** Every word length; and budgets of 1, 2, 3, 4, 6, 8, 12, 16 and so on. From the lowest. */
function rungsOf({ kind, low, high }: Tunable): number[] {
  const rungs = new Set([low]);
  for (let value = low; kind === "word" && value < high; value++) rungs.add(value);
  for (let power = 1; kind === "budget" && power < high; power *= 2)
    for (const value of [power, Math.floor(1.5 * power)]) if (value > low && value < high) rungs.add(value);
  return [...rungs.add(high)];
}

/**
 * Each parameter is first lowered alone, which gives the trade-off. From those least values, whichever parameter
 * helps most is raised until the limit is met together; then each is lowered again while the limit holds.
 */
export async function search(
  dials: readonly Dial[],
  limit: number,
  measure: (values: Values) => Promise<number>,
  onProgress?: (done: number, total: number) => void,
): Promise<Found> {
  const known = new Map<string, number>();
  const lossOf = async (values: Values): Promise<number> => {
    const key = JSON.stringify(dials.map(({ name }) => values[name]));
    if (!known.has(key)) known.set(key, await measure(values));
    return known.get(key)!;
  };
  const rungs = new Map(dials.map((dial) => [dial.name, rungsOf(dial)]));
  /** Absent past either end. */
  const moved = (values: Values, name: string, by: number): Values | undefined => {
    const value = rungs.get(name)![rungs.get(name)!.indexOf(values[name]) + by];
    return value === undefined ? undefined : { ...values, [name]: value };
  };

  const highest = Object.fromEntries(dials.map(({ name, high }) => [name, high]));
  const usual = await lossOf({});
  const start = usual <= limit || usual <= (await lossOf(highest)) ? {} : highest;

  const sweeps: Sweep[] = [];
  for (const { name, kind } of dials) {
    onProgress?.(sweeps.length, dials.length + 1);
    const points = [];
    let passes = 0;
    for (const value of rungs.get(name)!) {
      const loss = await lossOf({ ...start, [name]: value });
      points.push({ value, loss });
      passes = loss <= limit ? passes + 1 : 0;
      if (passes === ENOUGH_PASSES) break;
    }
    sweeps.push({ name, kind, points });
  }

  // A value that passes below one that fails is luck, so a parameter's floor is the start of its last passing run.
  const floors: Values = Object.fromEntries(
    sweeps.flatMap(({ name, points }) => {
      const top = points.findLastIndex(({ loss }) => loss <= limit);
      return top < 0
        ? []
        : [[name, points[points.slice(0, top).findLastIndex(({ loss }) => loss > limit) + 1].value]];
    }),
  );
  const names = Object.keys(floors);
  let values: Values = { ...start, ...floors };
  while ((await lossOf(values)) > limit && values !== start) {
    const options = names.map((name) => moved(values, name, 1)).filter((option) => option !== undefined);
    const losses: number[] = [];
    for (const option of options) losses.push(await lossOf(option));
    values = options[losses.indexOf(Math.min(...losses))] ?? start;
  }
  for (const name of values === start ? [] : names) {
    while (values[name] > floors[name] && (await lossOf(moved(values, name, -1)!)) <= limit)
      values = moved(values, name, -1)!;
  }
  for (const { name } of dials.filter(({ name, spare }) => spare && name in values)) {
    const roomier = moved(values, name, 1);
    if (roomier && (await lossOf(roomier)) <= limit) values = roomier;
  }
  onProgress?.(dials.length + 1, dials.length + 1);
  return { values, loss: await lossOf(values), sweeps };
}
