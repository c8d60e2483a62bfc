/**
 * How a cell has changed since the start of the current loop pass or call: it holds its starting value
 * plus `delta`, or else some value in `reset`. From this come trip counts and the bounds of accumulators.
 */
import { exactly, joinOptional, type Range } from "../range.js";
import { added, between, scaled } from "./outward.js";

export interface Drift {
  readonly delta: Range | undefined;
  readonly reset: Range | undefined;
}

export const movedBy = (delta: Range): Drift => ({ delta, reset: undefined });
export const resetTo = (reset: Range): Drift => ({ delta: undefined, reset });
export const STILL = movedBy(exactly(0));

export function joinDrift(a: Drift, b: Drift): Drift {
  return a === b ? a : { delta: joinOptional(a.delta, b.delta), reset: joinOptional(a.reset, b.reset) };
}

/** First `earlier`, then `later`. */
export function composed(earlier: Drift, later: Drift): Drift {
  if (later === STILL) return earlier;
  if (!later.delta || earlier === STILL) return later;
  return {
    delta: earlier.delta && added(earlier.delta, later.delta),
    reset: joinOptional(later.reset, earlier.reset && added(earlier.reset, later.delta)),
  };
}

/** Anything from 0 to `count` repeats of `drift`. */
export function repeated(drift: Drift, count: number): Drift {
  if (drift === STILL || count === 0) return STILL;
  const { lo, hi } = drift.delta ?? exactly(0);
  const delta = scaled(between(Math.min(lo, 0), Math.max(hi, 0)), count);
  return { delta, reset: drift.reset && added(drift.reset, delta) };
}

/** Where a cell that started in `start` can be now. */
export function drifted(start: Range, { delta, reset }: Drift): Range {
  return joinOptional(delta && added(start, delta), reset)!;
}

export const isCreeping = ({ delta }: Drift): boolean => !!delta && (delta.lo < 0 || delta.hi > 0);
