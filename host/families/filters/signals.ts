/** Checks a filter's two signals against each other, and reads them in step. */
import { messageOf, UsageError } from "../../../compiler/errors.js";
import { signalOf, type Signal, type SignalShape } from "../../files/signal.js";
import { partsOf, type Matrix } from "../../math/matrix.js";

/** Real samples, a matrix of one row or column, or a signal that is read a block at a time. */
export type Samples = ArrayLike<number> | Matrix | Signal;

/** Samples in a block. */
export const BLOCK = 65536;

function toSignal(samples: Samples, name: string): Signal {
  try {
    if ("blocks" in samples) return samples;
    if (!("data" in samples))
      return toSignal(
        { rows: samples.length, columns: 1, complex: false, data: Float64Array.from(samples) },
        "",
      );
    if (Math.min(samples.rows, samples.columns) > 1)
      throw new UsageError(`it is ${samples.rows}×${samples.columns}. Pass one row or one column.`);
    if (
      samples.data.length === 0 ||
      samples.data.length !== samples.rows * samples.columns * partsOf(samples)
    )
      throw new UsageError(
        `it is ${samples.rows}×${samples.columns}, and holds ${samples.data.length} numbers.`,
      );
    const bad = samples.data.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0)
      throw new UsageError(
        `sample ${Math.floor(bad / partsOf(samples)) + 1} is ${samples.data[bad]}. Replace or remove it.`,
      );
    return { ...signalOf(samples), sampleRate: (samples as Partial<SignalShape>).sampleRate };
  } catch (error) {
    throw name ? new UsageError(`Cannot use the ${name}: ${messageOf(error)}`) : error;
  }
}

export interface Pair extends SignalShape {
  readonly input: Signal;
  readonly desired: Signal;
}

export function pairOf(inputSamples: Samples, desiredSamples: Samples): Pair {
  const [input, desired] = [toSignal(inputSamples, "input"), toSignal(desiredSamples, "desired signal")];
  if (input.sampleRate && desired.sampleRate && input.sampleRate !== desired.sampleRate)
    throw new UsageError(
      `The input's sample rate is ${input.sampleRate} Hz, but the desired signal's is ${desired.sampleRate} Hz. Resample one to match the other.`,
    );
  if (input.length !== desired.length)
    throw new UsageError(
      `The input has ${input.length} samples, but the desired signal has ${desired.length}. Trim or pad one to the same length.`,
    );
  const sampleRate = desired.sampleRate ?? input.sampleRate;
  return { input, desired, length: input.length, complex: input.complex || desired.complex, sampleRate };
}

/** Blocks of exactly `BLOCK` samples, but for the last. If `complex` is set, a real signal is made so. */
export function* evenBlocks(signal: Signal, complex: boolean): Generator<Float64Array> {
  const stride = complex && !signal.complex ? 2 : 1;
  const words = Math.min(BLOCK, signal.length) * stride * partsOf(signal);
  let block = new Float64Array(words);
  let filled = 0;
  for (const source of signal.blocks()) {
    for (let i = 0; i < source.length; i++) {
      block[filled] = source[i];
      filled += stride;
      if (filled < words) continue;
      yield block;
      [block, filled] = [new Float64Array(words), 0];
    }
  }
  if (filled > 0) yield block.subarray(0, filled);
}

export function* inStep({ input, desired, complex }: Pair): Generator<[Float64Array, Float64Array]> {
  const others = evenBlocks(desired, complex);
  for (const block of evenBlocks(input, complex)) {
    const { value } = others.next();
    if (value?.length !== block.length)
      throw new UsageError("A signal changed while it was read. Run it again.");
    yield [block, value];
  }
}
