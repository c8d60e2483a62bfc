/** The sample formats of WAV files. Each is read with its full scale as ±1. */
import { UsageError } from "../../compiler/errors.js";
import { damaged } from "./bytes.js";
import { ELEMENTS, type ElementType } from "./elements.js";

const PCM = 1;
export const FLOAT = 3;
const A_LAW = 6;
const MU_LAW = 7;

/** Samples with fewer bits than their container sit at its top, so only the container matters. */
function pcm(size: number): ElementType {
  if (size === 1) return { size, get: (view, at) => (view.getUint8(at) - 128) / 128 };
  if (size === 2) return { size, get: (view, at, little) => view.getInt16(at, little) / 32768 };
  return {
    size,
    get(view, at, little) {
      // Two exact halves, so that a 64-bit sample is rounded only once.
      let [high, low] = [view.getInt8(at + (little ? size - 1 : 0)) / 128, 0];
      for (let i = 1, unit = 2 ** -15; i < size; i++, unit /= 256) {
        const part = unit * view.getUint8(at + (little ? size - 1 - i : i));
        if (i < 4) high += part;
        else low += part;
      }
      return high + low;
    },
  };
}

/** ITU-T G.711: a sign, a segment of three bits and a step of four, with some bits inverted. */
function companded(inverted: number, magnitude: (segment: number, step: number) => number): ElementType {
  const levels = Float64Array.from({ length: 256 }, (_, code) => {
    const bits = code ^ inverted;
    return ((code & 128 ? 1 : -1) * magnitude((bits >> 4) & 7, bits & 15)) / 32768 + 0;
  });
  return { size: 1, get: (view, at) => levels[view.getUint8(at)] };
}

/** The type of one sample of `size` bytes. */
export function sampleType(tag: number, size: number): ElementType {
  if (tag === PCM && size <= 8) return pcm(size);
  if (tag === FLOAT && (size === 4 || size === 8)) return ELEMENTS[`f${size}`];
  if (tag === MU_LAW && size === 1)
    return companded(0xff, (segment, step) => ((8 * step + 132) << segment) - 132);
  if (tag === A_LAW && size === 1)
    return companded(0x55, (segment, step) => (segment === 0 ? 16 * step + 8 : (8 * step + 132) << segment));
  if ([PCM, FLOAT, A_LAW, MU_LAW].includes(tag))
    throw damaged(`format ${tag} has no samples of ${size} bytes`);
  throw new UsageError(
    `its samples are compressed or of an unknown kind (format 0x${tag.toString(16)}). Convert it to PCM or float.`,
  );
}
