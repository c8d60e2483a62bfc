/**
 * The dialect for the Hexagon DSP with 128-byte HVX vectors. It needs clang, and no header. All but plain loads
 * and stores are built-in functions, because clang 14 crashes on some generic vector code for this target.
 */
import { vectorDialect } from "./dialect.js";
import { gnuVectors, vectorType } from "./gnu.js";

const gnu = gnuVectors(32);

const hvx = (name: string, args = "a, b"): string => `__builtin_HEXAGON_V6_${name}_128B(${args})`;
const mask = (name: string, args?: string): string => hvx("vandqrt", `${hvx(name, args)}, -1`);
const dealt = (half: string): string =>
  hvx(half, hvx("vdealvdd", "$load32((const int32_t *)a + 32), $load32(a), -4"));

const across = (op: string): string[] => [
  ...[64, 32, 16, 8, 4].map((bytes) => `a = $${op}(a, ${hvx("vror", `a, ${bytes}`)});`),
  `return ${hvx("extractw", "a, 0")};`,
];

export const HVX = vectorDialect({
  ...gnu,
  condition: "defined(__clang__) && defined(__HVX__) && __HVX_LENGTH__ == 128",
  includes: [],
  unrollsTo: 12,
  types: { ...gnu.types, twice: vectorType("int32_t", 64) },
  table: {
    ...gnu.table,
    splat: hvx("lvsplatw", "a"),
    loadEvens: dealt("lo"),
    loadOdds: dealt("hi"),
    storeBoth: [
      `const $twice both = ${hvx("vshuffvdd", "c, b, -4")};`,
      `$store32(a, ${hvx("lo", "both")});`,
      `$store32((int32_t *)a + 32, ${hvx("hi", "both")});`,
    ],
    add: hvx("vaddw"),
    sub: hvx("vsubw"),
    mul: hvx("vaslw_acc", `${hvx("vmpyiewuh")}, ${hvx("vmpyiowh")}, 16`),
    and: hvx("vand"),
    or: hvx("vor"),
    xor: hvx("vxor"),
    min: hvx("vminw"),
    max: hvx("vmaxw"),
    abs: hvx("vabsw", "a"),
    shl: hvx("vaslw"),
    shr: hvx("vasrw"),
    ushr: hvx("vlsrw"),
    low: "$shr($shl(a, 16), 16)",
    reverse: hvx("vdelta", "a, $splat(0x7C7C7C7C)"),
    less: mask("vgtw", "b, a"),
    below: mask("vgtuw", "b, a"),
    equal: mask("veqw"),
    not: hvx("vnot", "a"),
    both: hvx("vand"),
    either: hvx("vor"),
    select: hvx("vmux", `${hvx("vandvrt", "a, -1")}, b, c`),
    total: across("add"),
    least: across("min"),
    greatest: across("max"),
    dot: [
      `const $twice products = ${hvx("vmpyhv")};`,
      `return $add(${hvx("lo", "products")}, ${hvx("hi", "products")});`,
    ],
    addSat: hvx("vaddwsat"),
    subSat: hvx("vsubwsat"),
  },
});
