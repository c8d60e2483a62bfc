/** The dialect for the Hexagon DSP with 128-byte HVX vectors. It needs clang, and no header. */
import { vectorDialect } from "./dialect.js";
import { gnuVectors, vectorType } from "./gnu.js";

const gnu = gnuVectors(32);

const hvx = (name: string, args: string): string => `__builtin_HEXAGON_V6_${name}_128B(${args})`;

export const HVX = vectorDialect({
  ...gnu,
  condition: "defined(__clang__) && defined(__HVX__) && __HVX_LENGTH__ == 128",
  includes: [],
  unrollsTo: 12,
  types: { ...gnu.types, twice: vectorType("int32_t", 64) },
  table: {
    ...gnu.table,
    min: hvx("vminw", "a, b"),
    max: hvx("vmaxw", "a, b"),
    abs: hvx("vabsw", "a"),
    dot: [
      `const $twice products = ${hvx("vmpyhv", "a, b")};`,
      `return $add(${hvx("lo", "products")}, ${hvx("hi", "products")});`,
    ],
    addSat: hvx("vaddwsat", "a, b"),
    subSat: hvx("vsubwsat", "a, b"),
  },
});
