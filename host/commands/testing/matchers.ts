/** Accuracy against a reference, as numbers and as matchers for `expect.extend`. */
import { decibels, relativeError } from "../../math/matrix.js";

type Signal = ArrayLike<number>;

function checkLengths(actual: Signal, reference: Signal): void {
  if (actual.length === reference.length && actual.length > 0) return;
  throw new RangeError(`Cannot compare ${actual.length} values with a reference of ${reference.length}.`);
}

/** The largest |actual − reference| and where it is. NaN counts as the largest. */
function worstAt(actual: Signal, reference: Signal): { error: number; index: number } {
  checkLengths(actual, reference);
  let worst = { error: 0, index: 0 };
  for (let index = 0; index < actual.length && !Number.isNaN(worst.error); index++) {
    const error = Math.abs(actual[index] - reference[index]);
    if (!(error <= worst.error)) worst = { error, index };
  }
  return worst;
}

export const worstError = (actual: Signal, reference: Signal): number => worstAt(actual, reference).error;

/** The reference's power over the error's, in dB. Infinity if they are equal. */
export function snr(actual: Signal, reference: Signal): number {
  return worstError(actual, reference) === 0 ? Infinity : -decibels(relativeError(actual, reference));
}

interface Verdict {
  readonly pass: boolean;
  readonly message: () => string;
}

export const matchers = {
  toHaveSnr(actual: Signal, reference: Signal, atLeastDb: number): Verdict {
    const found = snr(actual, reference);
    const pass = found >= atLeastDb;
    return {
      pass,
      message: () =>
        `expected an SNR ${pass ? "under" : "of at least"} ${atLeastDb} dB, but it is ${found.toFixed(2)} dB`,
    };
  },
  toHaveWorstError(actual: Signal, reference: Signal, atMost: number): Verdict {
    const { error, index } = worstAt(actual, reference);
    const pass = error <= atMost;
    const where = `element ${index} is ${actual[index]}, against ${reference[index]}`;
    return {
      pass,
      message: () =>
        `expected a worst error ${pass ? "over" : "of at most"} ${atMost}, but it is ${error}: ${where}`,
    };
  },
};

/** To type the matchers: `declare module "vitest" { interface Matchers<T> extends SignalMatchers<T> {} }`. */
export interface SignalMatchers<R = unknown> {
  toHaveSnr(reference: Signal, atLeastDb: number): R;
  toHaveWorstError(reference: Signal, atMost: number): R;
}
