/** The plot of `filter`: the power of the desired signal and of the error over time, and the final taps. */
import type { Signal, SignalShape } from "../files/signal.js";
import { decibels, partsOf, type Matrix } from "../math/matrix.js";
import { drawChart, quantity, stacked } from "./chart.js";
import { stems } from "./stems.js";

const MOST_POINTS = 300;
/** The power of fewer samples than this is too ragged to read. */
const SHORTEST_WINDOW = 8;

/** A signal's power in successive windows. It takes the signal a block at a time, in fixed memory. */
export class Envelope {
  readonly shape: SignalShape;
  private readonly window: number;
  private readonly energies: Float64Array;
  private words = 0;

  constructor(shape: SignalShape) {
    this.shape = shape;
    this.window = Math.max(
      Math.ceil(shape.length / MOST_POINTS),
      Math.min(SHORTEST_WINDOW, Math.ceil(shape.length / 16)),
    );
    this.energies = new Float64Array(Math.ceil(shape.length / this.window));
  }

  add(block: Float64Array): void {
    const span = this.window * partsOf(this.shape);
    for (const value of block) this.energies[Math.floor(this.words++ / span)] += value ** 2;
  }

  /** Silence has no power in dB, and leaves a gap. */
  points(signal: string): object[] {
    const { length, sampleRate = 1 } = this.shape;
    return Array.from(this.energies, (energy, point) => {
      const [from, to] = [point * this.window, Math.min(length, (point + 1) * this.window)];
      return {
        signal,
        time: (from + to) / 2 / sampleRate,
        power: energy > 0 ? decibels(energy / (to - from)) : null,
      };
    });
  }
}

/** Gives SVG. */
export function plotAdaptation(desired: Signal, error: Envelope, taps: Matrix): Promise<string> {
  const { sampleRate } = error.shape;
  const wanted = new Envelope({ ...desired, sampleRate });
  for (const block of desired.blocks()) wanted.add(block);
  const values = [...wanted.points("desired"), ...error.points("error")];
  const powers = {
    data: { values },
    width: 640,
    height: 220,
    mark: { type: "line", strokeWidth: 1.2 },
    encoding: {
      x: quantity("time", sampleRate ? "Time, s" : "Sample", { zero: true, nice: false }),
      y: quantity("power", "Power, dB"),
      color: { field: "signal", type: "nominal", title: null },
    },
  } as const;
  return drawChart(stacked([powers, { ...stems(taps.data, taps.complex, "w", "Tap"), title: "Final taps" }]));
}
