/** The primitives that the vector extension of GCC and clang can spell for any instruction set. */
import type { InstructionSet } from "./dialect.js";

const list = (count: number, item: (lane: number) => number | string): string =>
  Array.from({ length: count }, (_, lane) => item(lane)).join(", ");

/** `element` × `count`. If `alignment` is given, it may be at any such address, and over any array. */
export function vectorType(element: string, count: number, alignment?: number): string {
  const size = (count * Number(/\d+/.exec(element))) / 8;
  const loose = alignment ? `, aligned(${alignment}), may_alias` : "";
  return `typedef ${element} $ __attribute__((vector_size(${size})${loose}));`;
}

/** Signed overflow is undefined in vectors too, so what may wrap is done in `words`. */
const wrapping = (operator: string): string => `($lanes)(($words)a ${operator} ($words)b)`;

/** A mask is a vector whose lanes are all ones or all zeros. */
export function gnuVectors(lanes: number): Pick<InstructionSet, "lanes" | "types" | "table"> {
  const shuffle = (a: string, b: string, pick: (lane: number) => number): string =>
    `__builtin_shufflevector(${a}, ${b}, ${list(lanes, pick)})`;
  const widen = (type: string): string => `__builtin_convertvector(*(const $${type} *)a, $lanes)`;
  const narrow = (type: string): string => `*($${type} *)a = __builtin_convertvector(b, $${type})`;
  const next = `(const int32_t *)a + ${lanes}`;
  const across = (op: string): string[] => [
    ...Array.from(
      { length: Math.log2(lanes) },
      (_, i) => `a = $${op}(a, ${shuffle("a", "a", (lane) => (lane + (lanes >> (i + 1))) % lanes)});`,
    ),
    "return a[0];",
  ];
  const merged = (from: number): string =>
    shuffle("b", "c", (lane) => from + (lane >> 1) + (lane % 2) * lanes);
  return {
    lanes,
    types: {
      lanes: vectorType("int32_t", lanes),
      mask: "typedef $lanes $;",
      words: vectorType("uint32_t", lanes),
      halves: vectorType("int16_t", 2 * lanes),
      atI8: vectorType("int8_t", lanes, 1),
      atU8: vectorType("uint8_t", lanes, 1),
      atI16: vectorType("int16_t", lanes, 2),
      atU16: vectorType("uint16_t", lanes, 2),
      at32: vectorType("int32_t", lanes, 4),
      atPairs: vectorType("int16_t", 2 * lanes, 2),
    },
    table: {
      splat: "($lanes){0} + a",
      ramp: `($lanes){${list(lanes, (lane) => lane)}}`,
      loadI8: widen("atI8"),
      loadU8: widen("atU8"),
      loadI16: widen("atI16"),
      loadU16: widen("atU16"),
      load32: "($lanes)*(const $at32 *)a",
      loadPairs: "($lanes)*(const $atPairs *)a",
      loadEvens: shuffle("$load32(a)", `$load32(${next})`, (lane) => 2 * lane),
      loadOdds: shuffle("$load32(a)", `$load32(${next})`, (lane) => 2 * lane + 1),
      store8: narrow("atI8"),
      store16: narrow("atI16"),
      store32: "*($at32 *)a = ($at32)b",
      storePairs: "*($atPairs *)a = ($halves)b",
      storeBoth: [`$store32(a, ${merged(0)});`, `$store32((int32_t *)a + ${lanes}, ${merged(lanes / 2)});`],
      add: wrapping("+"),
      sub: wrapping("-"),
      mul: wrapping("*"),
      and: "a & b",
      or: "a | b",
      xor: "a ^ b",
      min: "$select($less(a, b), a, b)",
      max: "$select($less(a, b), b, a)",
      abs: "$sub(a ^ (a >> 31), a >> 31)",
      shl: "($lanes)(($words)a << b)",
      shr: "a >> b",
      ushr: "($lanes)(($words)a >> b)",
      low: "$shl(a, 16) >> 16",
      reverse: shuffle("a", "a", (lane) => lanes - 1 - lane),
      less: "($mask)(a < b)",
      below: "($mask)(($words)a < ($words)b)",
      equal: "($mask)(a == b)",
      not: "~a",
      both: "a & b",
      either: "a | b",
      select: "(a & b) | (~a & c)",
      total: across("add"),
      least: across("min"),
      greatest: across("max"),
      any: "$least(a)",
      first: `$least($select(a, $ramp(), $splat(${lanes})))`,
    },
  };
}
