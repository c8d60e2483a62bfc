/** A stem plot of a sparse vector: a solution, or a filter's taps. */
import { COLOURS, quantity, type Chart } from "./chart.js";

/** With more elements than this, each stem is the largest of a group of neighbours. */
const MOST_STEMS = 1024;

/** A complex vector is shown by its modulus. `name` is the vector's, and `index` that of its axis. */
export function stems(vector: Float64Array, complex: boolean, name: string, index: string): Chart {
  const length = vector.length / (complex ? 2 : 1);
  const group = Math.ceil(length / MOST_STEMS);
  const largest = new Map<number, { n: number; value: number }>();
  for (let n = 0; n < length; n++) {
    const value = complex ? Math.hypot(vector[2 * n], vector[2 * n + 1]) : vector[n];
    const key = Math.floor(n / group);
    if (Math.abs(value) > Math.abs(largest.get(key)?.value ?? 0)) largest.set(key, { n, value });
  }
  return {
    data: { values: [...largest.values()] },
    width: 640,
    height: 160,
    encoding: {
      x: {
        ...quantity("n", `${index}, from 0`, { domain: [0, length - 1], nice: false, padding: 6 }),
        axis: { format: "d", tickMinStep: 1 },
      },
      y: { ...quantity("value", complex ? `|${name}|` : name, { zero: true }) },
    },
    layer: [
      { mark: { type: "rule", color: COLOURS[0] }, encoding: { y2: { datum: 0 } } },
      { mark: { type: "circle", color: COLOURS[0], opacity: 1, size: 22 } },
    ],
  };
}
