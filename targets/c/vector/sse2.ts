/** The host's dialect. It needs only SSE2, which every x86-64 has, and no header. */
import { vectorDialect } from "./dialect.js";
import { gnuVectors, vectorType } from "./gnu.js";

const gnu = gnuVectors(4);

const INTERLEAVE = "0, 8, 1, 9, 2, 10, 3, 11";
const halvesAt = (address: string): string => `($halves)($doubles){*(const $at64 *)${address}, 0}`;

export const SSE2 = vectorDialect({
  ...gnu,
  condition: "defined(__SSE2__) && (defined(__clang__) || (defined(__GNUC__) && __GNUC__ >= 12))",
  includes: [],
  unrollsTo: 24,
  types: {
    ...gnu.types,
    doubles: vectorType("int64_t", 2),
    quads: vectorType("uint64_t", 2),
    bytes: "typedef char $ __attribute__((vector_size(16)));",
    at64: "typedef int64_t $ __attribute__((aligned(2), may_alias));",
  },
  table: {
    ...gnu.table,
    loadI16: "$zip(a, a) >> 16",
    loadU16: "$ushr($zip(a, a), 16)",
    store16: "$storeSat16(a, $low(b))",
    mulHigh: [
      "const $quads half = {0x80000000u, 0x80000000u};",
      "const $quads even = ($quads)__builtin_ia32_pmuludq128(a, b) + half;",
      "const $quads odd = ($quads)__builtin_ia32_pmuludq128(($lanes)(($quads)a >> 32), ($lanes)(($quads)b >> 32)) + half;",
      "const $lanes high = __builtin_shufflevector(($lanes)even, ($lanes)odd, 1, 5, 3, 7);",
      "return $sub(high, $add((a >> 31) & b, (b >> 31) & a));",
    ],
    any: "__builtin_ia32_pmovmskb128(($bytes)a)",
    first: "__builtin_ctz((unsigned)$any(a)) >> 2",
    dot: "__builtin_ia32_pmaddwd128(($halves)a, ($halves)b)",
    zip: `($lanes)__builtin_shufflevector(${halvesAt("a")}, ${halvesAt("b")}, ${INTERLEAVE})`,
    storeSat16: "*($at64 *)a = (($doubles)__builtin_ia32_packssdw128(b, b))[0]",
  },
});
