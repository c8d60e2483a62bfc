/** The filters' benchmark problem: a constant channel with one tap in twenty nonzero, white input, and 20 dB of SNR. */
import { quantise } from "../scaling.js";
import { sinusoidalChannel } from "../channels.js";
import { decibels, relativeError } from "../../../math/matrix.js";
import { Random } from "../../../math/random.js";

/** Integer steps to the input's rms. */
export const LEVEL = 4096;

/** The samples that a filter learns from before it is measured. */
export const WARM_UP = 2000;

export interface Identification {
  readonly taps: number;
  readonly input: Int16Array;
  readonly desired: Int16Array;
  /** How far the filter's output is from the channel's after the warm-up, in dB, given its errors there. */
  readonly excessError: (errors: ArrayLike<number>) => number;
}

export function identification(taps: number, samples: number): Identification {
  const options = { taps, nonzero: Math.ceil(taps / 20), length: WARM_UP + samples };
  const [channel, clean] = [0.1, 0].map((sigma) => sinusoidalChannel(new Random(1), { ...options, sigma }));
  const desired = quantise(channel.desired, LEVEL);
  const wanted = clean.desired.slice(WARM_UP).map((value) => value * LEVEL);
  return {
    taps,
    input: quantise(channel.input, LEVEL),
    desired,
    excessError: (errors) =>
      decibels(
        relativeError(
          wanted.map((_, t) => desired[WARM_UP + t] - errors[t]),
          wanted,
        ),
      ),
  };
}
