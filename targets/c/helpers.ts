/** The small inline functions that generated code calls. Only those in use are printed. */
import type { CStmt } from "./syntax.js";
import { I32, I64, U32, U64, type CType } from "./terms.js";

export interface Helper {
  /** Without the prefix. */
  readonly name: string;
  readonly result: CType;
  readonly params: readonly (readonly [CType, string])[];
  /** `use` gives the C name of another helper. */
  readonly body: (use: (helper: Helper) => string) => CStmt[];
}

const suffix = (type: CType): string =>
  `${type.name.startsWith("u") ? "u" : "i"}${type.name.replace(/\D/g, "")}`;

function family(name: string, params: string, body: (type: CType) => CStmt[]): (type: CType) => Helper {
  return (type) => ({
    name: `${name}_${suffix(type)}`,
    result: type,
    params: params.split(" ").map((param) => [param === "n" ? I32 : type, param]),
    body: () => body(type),
  });
}

export const minOf = family("min", "a b", () => ["return a < b ? a : b;"]);
export const maxOf = family("max", "a b", () => ["return a > b ? a : b;"]);
export const absOf = family("abs", "v", () => ["return v < 0 ? -v : v;"]);
export const signOf = family("sign", "v", (type) => [
  type === U32 ? "return v != 0;" : "return (v > 0) - (v < 0);",
]);
export const clampOf = family("clamp", "v low high", ({ name }) => [
  `const ${name} raised = v < low ? low : v;`,
  "return raised > high ? high : raised;",
]);

/** Adds the bit below the result instead of a half, which could overflow. */
export const roundShiftOf = family("round_shift", "v n", () => [
  "return n == 0 ? v : (v >> n) + ((v >> (n - 1)) & 1);",
]);

/** A test of the upper word is cheaper than two comparisons in 64 bits. */
export const saturateToWord: Helper = {
  name: "sat32_i64",
  result: I32,
  params: [[I64, "v"]],
  body: () => [
    "const int32_t low = (int32_t)v;",
    "const int32_t high = (int32_t)(v >> 32);",
    "return high == (low >> 31) ? low : (high >> 31) ^ INT32_MAX;",
  ],
};

export const isqrtOf = family("isqrt", "v", (type) => [
  `${type.name} root = 0;`,
  {
    head: `for (${type.name} bit = (${type.name})1 << ${type === U64 ? 52 : 30}; bit != 0; bit >>= 2)`,
    body: [
      `const ${type.name} trial = root + bit;`,
      "root >>= 1;",
      { head: "if (v >= trial)", body: ["v -= trial;", "root += bit;"] },
    ],
  },
  "return root;",
]);

export const bitLength32: Helper = {
  name: "bit_length_u32",
  result: I32,
  params: [[U32, "v"]],
  body: () => [
    "#if defined(__GNUC__) && __SIZEOF_INT__ == 4 && !defined(__SYNTHESIS__) && !defined(__BAMBU__)",
    "return v == 0 ? 0 : 32 - __builtin_clz(v);",
    "#else",
    "int32_t length = 0;",
    {
      head: "for (int32_t half = 16; half != 0; half >>= 1)",
      body: [{ head: "if ((v >> half) != 0)", body: ["v >>= half;", "length += half;"] }],
    },
    "return length + (int32_t)v;",
    "#endif",
  ],
};

export const bitLength64: Helper = {
  name: "bit_length_i64",
  result: I32,
  params: [[I64, "v"]],
  body: (use) => [
    "const uint32_t high = (uint32_t)(v >> 32);",
    `return high != 0 ? 32 + ${use(bitLength32)}(high) : ${use(bitLength32)}((uint32_t)v);`,
  ],
};
