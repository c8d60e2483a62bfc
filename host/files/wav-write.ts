/** Writes WAV files of 32-bit floats, which neither clip nor round a quiet signal. A complex one takes two channels. */
import { UsageError } from "../../compiler/errors.js";
import { partsOf, type Matrix } from "../math/matrix.js";
import type { SignalEncoder, SignalShape } from "./signal.js";
import { FLOAT } from "./wav-samples.js";

/** For samples that came with no rate. */
const DEFAULT_RATE = 8000;
const LARGEST = 0xffffffff;

/** Little-endian fields, each as its value and its size in bytes. */
function fields(...values: (readonly [value: number, size: number])[]): Buffer {
  return Buffer.concat(
    values.map(([value, size]) =>
      Buffer.from(Array.from({ length: size }, (_, i) => Math.floor(value / 256 ** i) % 256)),
    ),
  );
}

const heading = (name: string, size: number): Buffer =>
  Buffer.concat([Buffer.from(name, "latin1"), fields([Math.min(size, LARGEST), 4])]);
const chunk = (name: string, body: Buffer): Buffer => Buffer.concat([heading(name, body.length), body]);

function header(frames: number, channels: number, sampleRate = DEFAULT_RATE): Buffer {
  const frame = 4 * channels;
  if (frame > 0xffff) throw new UsageError(`a WAV file cannot hold ${channels} channels. Use .npy.`);
  if (!Number.isInteger(sampleRate) || sampleRate < 1 || sampleRate * frame > LARGEST)
    throw new UsageError(`a WAV file cannot have a sample rate of ${sampleRate} Hz. Use .npy.`);
  const size = frames * frame;
  const chunks = Buffer.concat([
    chunk(
      "fmt ",
      fields(
        [FLOAT, 2],
        [channels, 2],
        [sampleRate, 4],
        [sampleRate * frame, 4],
        [frame, 2],
        [32, 2],
        [0, 2],
      ),
    ),
    chunk("fact", fields([Math.min(frames, LARGEST), 4])),
  ]);
  const total = 12 + chunks.length + size;
  const wave = Buffer.from("WAVE");
  if (total < LARGEST) return Buffer.concat([heading("RIFF", total), wave, chunks, heading("data", size)]);
  const sizes = chunk("ds64", fields([total + 36, 8], [size, 8], [frames, 8], [0, 4]));
  return Buffer.concat([heading("RF64", LARGEST), wave, sizes, chunks, heading("data", LARGEST)]);
}

function encode(samples: Float64Array): Uint8Array {
  const floats = new Float32Array(samples);
  const bad = floats.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0)
    throw new UsageError(`${samples[bad]} does not fit the 32-bit floats of a WAV file. Use .npy.`);
  return new Uint8Array(floats.buffer);
}

export function wavEncoder(shape: SignalShape): SignalEncoder {
  return { header: header(shape.length, partsOf(shape), shape.sampleRate), block: encode };
}

/** A whole file, with a channel for each column. */
export function writeWav(matrix: Matrix & { readonly sampleRate?: number }): Uint8Array {
  const { rows, columns, data } = matrix;
  const parts = partsOf(matrix);
  const channels = columns * parts;
  const start = header(rows, channels, matrix.sampleRate);
  const frames = data.map((_, i) => {
    const [row, channel] = [Math.floor(i / channels), i % channels];
    return data[(Math.floor(channel / parts) * rows + row) * parts + (channel % parts)];
  });
  return Buffer.concat([start, encode(frames)]);
}
