/** Integer types, and values: source `text` with the `bits` of a signed word that holds it. */

export const signed = (bits) => ({
  name: [8, 16, 32].includes(bits) ? `I${bits}` : `Int<${bits}>`,
  bits,
  array: [8, 16, 32].includes(bits) ? `Int${bits}Array` : undefined,
});

export const unsigned = (width) => ({
  name: [8, 16, 32].includes(width) ? `U${width}` : `UInt<${width}>`,
  bits: width + 1,
  isUnsigned: true,
  array: [8, 16, 32].includes(width) ? `Uint${width}Array` : undefined,
});

const union = (...values) => ({ name: values.join(" | "), bits: 5, values });

export const BOOLEAN = { name: "boolean" };
export const UNIONS = [union(-1, 1), union(-1, 1), union(-2, 3), union(1, 2, 4), union(-1, 0, 1)];
export const ELEMENTS = [8, 16, 16, 16, 32, 32].map(signed).concat([8, 16, 32].map(unsigned));

export const anyWidth = (s) =>
  s.chance(0.75) ? signed(s.pick(s.integer(2, 53), s.integer(33, 53))) : unsigned(s.integer(1, 52));

export const value = (text, bits) => ({ text, bits });

export function literal(s, { bits, isUnsigned, values }) {
  if (values) return s.pick(...values);
  const most = 2 ** (s.pick(bits, s.integer(1, bits), Math.min(bits, 4)) - 1) - 1;
  return s.pick(s.integer(isUnsigned ? 0 : -most - 1, most), s.integer(0, most), most);
}

/** The value itself if it fits `most` bits, and otherwise saturated or wrapped. */
export function within(s, { text, bits }, most) {
  if (bits <= most) return value(text, bits);
  const ways = [`sat(${text}, ${most})`, `wrap(${text}, ${most})`];
  if (most === 16 || most === 32) ways.push(`sat${most}(${text})`, `wrap${most}(${text})`);
  if (most === 32) ways.push(`(${text} | 0)`);
  return value(s.pick(...ways), most);
}

/** Source text for the value, narrowed to the type. */
export function fit(s, given, { bits, isUnsigned, values }) {
  if (values) return `(${given.text} > 0 ? ${values[0]} : ${values.at(-1)})`;
  if (!isUnsigned) return within(s, given, bits).text;
  const most = 2 ** (bits - 1) - 1;
  if (bits > 33 || s.chance(0.4)) return `clamp(${given.text}, 0, ${most})`;
  return bits === 33 ? `(${given.text} >>> 0)` : `(${within(s, given, 32).text} & ${most})`;
}

/** A new array of one of the program's types: its binding, its annotation if any, and its first contents. */
export function newArray(s, writable) {
  const type = s.pick(...s.style.stored);
  const length = s.chance(0.85) ? s.style.length : s.pick(2, 5, 16);
  const isTyped = !!type.array && s.chance(0.85);
  const step = 2 * s.integer(0, 2 ** Math.min(type.bits - 2, 45)) + 1;
  const element = type.isUnsigned
    ? `(i * ${step} + 1) % 2 ** ${type.bits - 1}`
    : `wrap((i - ${s.integer(1, 40)}) * ${step}, ${type.bits})`;
  const zeros = isTyped ? `new ${type.array}(${length})` : `new Array(${length}).fill(0)`;
  const filled = `${isTyped ? type.array : "Array"}.from({ length: ${length} }, (_, i) => ${element})`;
  return {
    binding: { kind: "array", type, writable, isTyped, length, most: length },
    annotation: isTyped ? "" : s.pick(": number[]", `: ${type.name}[]`),
    contents: writable && s.chance(0.3) ? zeros : filled,
  };
}
