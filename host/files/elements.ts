/** The types of number that binary files hold, named as NumPy names them: a kind and a size in bytes. */
import { UsageError } from "../../compiler/errors.js";

export interface ElementType {
  readonly size: number;
  readonly get: (view: DataView, at: number, little: boolean) => number;
}

function half(view: DataView, at: number, little: boolean): number {
  const bits = view.getUint16(at, little);
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const special = fraction === 0 ? Infinity : NaN;
  const finite = (exponent === 0 ? 2 * fraction : 1024 + fraction) * 2 ** (exponent - 25);
  return (bits >> 15 ? -1 : 1) * (exponent === 31 ? special : finite);
}

/** x86's 80 bits and padding. Other machines give the same name to IEEE quadruple precision. */
function extended(view: DataView, at: number, little: boolean): number {
  const top = view.getUint16(at + 8, true);
  const exponent = top & 0x7fff;
  const mantissa = view.getBigUint64(at, true);
  const quadrupleExponent = view.getUint16(at + 14, true) & 0x7fff;
  if (!little || (mantissa >> 63n === 0n && (exponent !== 0 || Math.abs(quadrupleExponent - 16383) < 1024)))
    throw new UsageError("it holds long doubles that are not those of x86. Save it with astype(float).");
  return (top >> 15 ? -1 : 1) * (Number(mantissa) / 2 ** 63) * 2 ** (exponent - 16383);
}

export const ELEMENTS: Readonly<Record<string, ElementType>> = {
  b1: { size: 1, get: (view, at) => Math.sign(view.getUint8(at)) },
  i1: { size: 1, get: (view, at) => view.getInt8(at) },
  u1: { size: 1, get: (view, at) => view.getUint8(at) },
  i2: { size: 2, get: (view, at, little) => view.getInt16(at, little) },
  u2: { size: 2, get: (view, at, little) => view.getUint16(at, little) },
  i4: { size: 4, get: (view, at, little) => view.getInt32(at, little) },
  u4: { size: 4, get: (view, at, little) => view.getUint32(at, little) },
  i8: { size: 8, get: (view, at, little) => Number(view.getBigInt64(at, little)) },
  u8: { size: 8, get: (view, at, little) => Number(view.getBigUint64(at, little)) },
  f2: { size: 2, get: half },
  f4: { size: 4, get: (view, at, little) => view.getFloat32(at, little) },
  f8: { size: 8, get: (view, at, little) => view.getFloat64(at, little) },
  f16: { size: 16, get: extended },
};

export function decode(bytes: Buffer, { size, get }: ElementType, little: boolean): Float64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const values = new Float64Array(Math.floor(bytes.length / size));
  for (let i = 0; i < values.length; i++) values[i] = get(view, i * size, little);
  return values;
}

/** Float64 values as bytes. Every machine that Node is built for, but IBM's, is little-endian. */
export const bytesOf = (values: Float64Array): Uint8Array =>
  new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
