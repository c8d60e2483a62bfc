/** The vector primitives as SIMD128. */
import binaryen from "binaryen";
import type { Machine, Table } from "../../compiler/loops/vector/description.js";
import type { Builder, Code } from "./builder.js";

/** An operand is its code. An address is a constant offset and the code for the rest. */
type Spelling = (b: Builder, ...args: never[]) => Code;
export type At = readonly [offset: number, address: Code];

type Binary =
  | "add"
  | "sub"
  | "mul"
  | "min_s"
  | "max_s"
  | "shl"
  | "shr_s"
  | "shr_u"
  | "lt_s"
  | "lt_u"
  | "eq"
  | "dot_i16x8_s";

const lanewise =
  (op: Binary) =>
  (b: Builder, x: Code, y: Code): Code =>
    b.module.i32x4[op](x, y);
const bitwise =
  (op: "and" | "or" | "xor") =>
  (b: Builder, x: Code, y: Code): Code =>
    b.module.v128[op](x, y);

const load =
  (op: "load" | "load16x4_s" | "load16x4_u" | "load32_zero" | "load64_zero") =>
  (b: Builder, [offset, address]: At): Code =>
    b.module.v128[op](offset, 1, address);
const store = (b: Builder, [offset, address]: At, x: Code): Code =>
  b.module.v128.store(offset, 1, address, x);

/** Picks units of `bytes` bytes from two vectors that are laid end to end. */
function shuffle(b: Builder, x: Code, y: Code, bytes: number, units: readonly number[]): Code {
  const picks = units.flatMap((unit) => Array.from({ length: bytes }, (_, i) => unit * bytes + i));
  return b.module.i8x16.shuffle(x, y, [...picks, ...picks, ...picks, ...picks].slice(0, 16));
}

const permute = (b: Builder, x: Code, bytes: number, units: readonly number[]): Code =>
  b.sharingAs(binaryen.v128, [x], (v) => shuffle(b, v(), v(), bytes, units));

const everyOther =
  (first: number) =>
  (b: Builder, [offset, address]: At): Code =>
    b.sharing([address], false, (at) =>
      shuffle(
        b,
        load("load")(b, [offset, at()]),
        load("load")(b, [offset + 16, at()]),
        4,
        [0, 2, 4, 6].map((i) => i + first),
      ),
    );

const across =
  (op: Binary) =>
  (b: Builder, x: Code): Code => {
    const fold = (from: Code, units: number[]): Code =>
      b.sharingAs(binaryen.v128, [from], (v) => b.module.i32x4[op](v(), shuffle(b, v(), v(), 4, units)));
    return b.module.i32x4.extract_lane(fold(fold(x, [2, 3, 0, 1]), [1, 0, 3, 2]), 0);
  };

const storeLow64 = (b: Builder, [offset, address]: At, x: Code): Code =>
  b.module.i64.store(offset, 1, address, b.module.i64x2.extract_lane(x, 0));

const loadBytes =
  (sign: "s" | "u") =>
  (b: Builder, at: At): Code =>
    b.module.i32x4[`extend_low_i16x8_${sign}`](
      b.module.i16x8[`extend_low_i8x16_${sign}`](load("load32_zero")(b, at)),
    );

export const TABLE: Table<Spelling> = {
  splat: (b, x: Code) => b.module.i32x4.splat(x),
  ramp: (b) => b.module.v128.const([0, 1, 2, 3].flatMap((lane) => [lane, 0, 0, 0])),
  loadI8: loadBytes("s"),
  loadU8: loadBytes("u"),
  loadI16: load("load16x4_s"),
  loadU16: load("load16x4_u"),
  load32: load("load"),
  loadPairs: load("load"),
  loadEvens: everyOther(0),
  loadOdds: everyOther(1),
  store8: (b, [offset, address]: At, x: Code) =>
    b.module.i32.store(offset, 1, address, b.module.i32x4.extract_lane(permute(b, x, 1, [0, 4, 8, 12]), 0)),
  store16: (b, at: At, x: Code) => storeLow64(b, at, permute(b, x, 2, [0, 2, 4, 6])),
  store32: store,
  storePairs: store,
  storeBoth: (b, [offset, address]: At, evens: Code, odds: Code) =>
    b.sharing([address], false, (at) =>
      b.sharingAs(binaryen.v128, [evens, odds], (x, y) =>
        b.module.block(null, [
          store(b, [offset, at()], shuffle(b, x(), y(), 4, [0, 4, 1, 5])),
          store(b, [offset + 16, at()], shuffle(b, x(), y(), 4, [2, 6, 3, 7])),
        ]),
      ),
    ),
  add: lanewise("add"),
  sub: lanewise("sub"),
  mul: lanewise("mul"),
  and: bitwise("and"),
  or: bitwise("or"),
  xor: bitwise("xor"),
  min: lanewise("min_s"),
  max: lanewise("max_s"),
  abs: (b, x: Code) => b.module.i32x4.abs(x),
  shl: lanewise("shl"),
  shr: lanewise("shr_s"),
  ushr: lanewise("shr_u"),
  low: ({ module: { i32, i32x4 } }, x: Code) => i32x4.shr_s(i32x4.shl(x, i32.const(16)), i32.const(16)),
  reverse: (b, x: Code) => permute(b, x, 4, [3, 2, 1, 0]),
  less: lanewise("lt_s"),
  below: lanewise("lt_u"),
  equal: lanewise("eq"),
  not: (b, x: Code) => b.module.v128.not(x),
  both: bitwise("and"),
  either: bitwise("or"),
  select: (b, mask: Code, yes: Code, no: Code) => b.module.v128.bitselect(yes, no, mask),
  total: across("add"),
  least: across("min_s"),
  greatest: across("max_s"),
  any: (b, mask: Code) => b.module.i32x4.bitmask(mask),
  first: (b, mask: Code) => b.module.i32.ctz(b.module.i32x4.bitmask(mask)),
  dot: lanewise("dot_i16x8_s"),
  mulHigh: (b, left: Code, right: Code) =>
    b.sharingAs(binaryen.v128, [left, right], (x, y) => {
      const { i64, i64x2 } = b.module;
      const [low, high] = [i64x2.extmul_low_i32x4_s, i64x2.extmul_high_i32x4_s].map((multiply) =>
        i64x2.add(multiply(x(), y()), i64x2.splat(i64.const(2n ** 31n))),
      );
      return shuffle(b, low, high, 4, [1, 3, 5, 7]);
    }),
  zip: (b, low: At, high: At) =>
    shuffle(b, load("load64_zero")(b, low), load("load64_zero")(b, high), 2, [0, 8, 1, 9, 2, 10, 3, 11]),
  storeSat16: (b, at: At, x: Code) =>
    storeLow64(
      b,
      at,
      b.sharingAs(binaryen.v128, [x], (v) => b.module.i16x8.narrow_i32x4_s(v(), v())),
    ),
};

export const SIMD128: Machine = { lanes: 4, table: TABLE, unrollsTo: 32 };
