/** The adaptive filters' scenarios, and how well a filter follows a channel. */
import type { FloatFilter } from "./float/filter.js";
import { jakesChannel, sinusoidalChannel, type Channel } from "./channels.js";
import { decibels, mean, partsOf } from "../../math/matrix.js";
import type { Random } from "../../math/random.js";

export interface Scenario {
  readonly name: string;
  readonly forgetting: number;
  readonly channel: (random: Random) => Channel;
  /** The error counts as steady from this sample on. */
  readonly steadyFrom: number;
}

export interface ArcdScenario extends Scenario {
  /** A filter has converged once its error is under this many dB. */
  readonly target: number;
}

/** Onose and Dumitrescu, Section IV: 10 of 200 taps. */
export const ARCD_SCENARIOS: readonly ArcdScenario[] = [
  {
    name: "constant",
    forgetting: 0.99,
    target: -25,
    steadyFrom: 1500,
    options: { sigma: 0.1, length: 2000 },
  },
  {
    name: "abrupt",
    forgetting: 0.99,
    target: -20,
    steadyFrom: 1300,
    options: { sigma: Math.sqrt(0.05), changeAt: 750, length: 1500 },
  },
  {
    name: "slow",
    forgetting: 0.96,
    target: -18,
    steadyFrom: 500,
    options: { sigma: 0.1, frequency: 0.0002 },
  },
  { name: "fast", forgetting: 0.92, target: -12, steadyFrom: 500, options: { sigma: 0.1, frequency: 0.001 } },
].map(({ options, ...scenario }) => ({
  ...scenario,
  channel: (random) => sinusoidalChannel(random, options),
}));

export interface SparlsScenario extends Scenario {
  readonly variance: number;
  readonly doppler: number;
  readonly gamma: number;
}

/** Babadi, Kalouptsidis and Tarokh, Section VII: 5 of 100 taps, with λ and γ from their Tables I and II. */
export function sparlsScenarios(complex = false): SparlsScenario[] {
  return [
    { variance: 1e-4, doppler: 0, forgetting: 0.98, gamma: 100 },
    { variance: 1e-3, doppler: 0, forgetting: 0.99, gamma: 30 },
    { variance: 1e-3, doppler: 1e-4, forgetting: 0.97, gamma: 25 },
    { variance: 1e-3, doppler: 5e-4, forgetting: 0.98, gamma: 30 },
    { variance: 1e-3, doppler: 1e-3, forgetting: 0.99, gamma: 25 },
  ].map((row) => ({
    ...row,
    name: `σ² = ${row.variance}, fd = ${row.doppler}`,
    steadyFrom: 500,
    channel: (random) =>
      jakesChannel(random, { sigma: Math.sqrt(row.variance), frequency: row.doppler, complex }),
  }));
}

/** ‖w − estimate‖² after every `stride` samples. Point n belongs to the first (n + 1)·stride samples. */
export function track(filter: FloatFilter, channel: Channel, stride = 1): Float64Array {
  const words = stride * partsOf(channel);
  return Float64Array.from({ length: Math.floor(channel.length / stride) }, (_, n) => {
    const [from, to] = [n * words, (n + 1) * words];
    filter.process(channel.input.subarray(from, to), channel.desired.subarray(from, to));
    const truth = channel.truth((n + 1) * stride - 1);
    return filter.taps().reduce((sum, tap, i) => sum + (tap - truth[i]) ** 2, 0);
  });
}

/** The mean of several runs' curves. */
export function meanCurve(curves: readonly Float64Array[]): Float64Array {
  return curves[0].map((_, n) => mean(curves.map((curve) => curve[n])));
}

/** The samples that a curve takes to fall to `target` dB, or Infinity. */
export function samplesTo(curve: Float64Array, target: number, stride = 1): number {
  const at = curve.findIndex((error) => decibels(error) <= target);
  return at < 0 ? Infinity : (at + 1) * stride;
}
