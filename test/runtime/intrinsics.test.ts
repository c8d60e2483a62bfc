import fc from "fast-check";
import { expect, test } from "vitest";
import * as runtime from "../../runtime/index.js";

const MOST = Number.MAX_SAFE_INTEGER;
const sized = (bits) =>
  fc.oneof(
    fc
      .integer({ min: 0, max: bits })
      .chain((size) => fc.bigInt(1n - 2n ** BigInt(size), 2n ** BigInt(size) - 1n).map(Number)),
    fc
      .tuple(fc.integer({ min: 0, max: bits - 1 }), fc.constantFrom(-1, 0, 1), fc.constantFrom(-1, 1))
      .map(([size, off, sign]) => sign * (2 ** size + off) + 0),
  );
const value = sized(53);
const shift = fc.integer({ min: 0, max: 62 });
const width = fc.integer({ min: 1, max: 53 });

const rounded = (v, n) => (2n * v + (1n << n)) >> (n + 1n);
const clamped = (v, low, high) => (v < low ? low : v > high ? high : v);

/** Each intrinsic's arguments, and its meaning in BigInt. */
const MEANINGS = {
  shl: [[sized(30), fc.integer({ min: 0, max: 23 })], (v, n) => v << n],
  shr: [[value, shift], (v, n) => v >> n],
  roundShift: [[value, shift], rounded],
  mulShift: [[sized(32), sized(31), shift], (a, b, n) => rounded(a * b, n)],
  div: [[value, value.filter((b) => b !== 0)], (a, b) => a / b],
  bitLength: [[value], (v) => BigInt(v === 0n ? 0 : (v < 0n ? -v : v).toString(2).length)],
  sat: [[value, width], (v, bits) => clamped(v, -(1n << (bits - 1n)), (1n << (bits - 1n)) - 1n)],
  sat16: [[value], (v) => clamped(v, -32768n, 32767n)],
  sat32: [[value], (v) => clamped(v, -(2n ** 31n), 2n ** 31n - 1n)],
  wrap: [[value, width], (v, bits) => BigInt.asIntN(Number(bits), v)],
  wrap16: [[value], (v) => BigInt.asIntN(16, v)],
  wrap32: [[value], (v) => BigInt.asIntN(32, v)],
};

function agrees(name, args, meaning) {
  const exact = meaning(...args.map(BigInt));
  fc.pre(exact >= -MOST && exact <= MOST);
  // toBe tells a negative zero from zero.
  expect(runtime[name](...args)).toBe(Number(exact));
}

test.for(Object.keys(MEANINGS))("%s is exact, and never gives a negative zero", (name) => {
  const [args, meaning] = MEANINGS[name];
  fc.assert(
    fc.property(fc.tuple(...args), (given) => agrees(name, given, meaning)),
    { seed: 1, numRuns: 3000 },
  );
});

test("mulShift is exact when one factor has 53 bits, and at ties", () => {
  const meaning = MEANINGS.mulShift[1];
  fc.assert(
    fc.property(fc.tuple(value, sized(10), shift), (given) => agrees("mulShift", given, meaning)),
    { seed: 2, numRuns: 3000 },
  );
  expect(runtime.mulShift(2 ** 31 + 1, 2 ** 30 - 1, 62)).toBe(0);
  expect(runtime.mulShift(2 ** 31, 2 ** 30, 62)).toBe(1);
  expect(runtime.mulShift(2 ** 31, -(2 ** 30), 62)).toBe(0);
});

test("isqrt rounds down, also just under a large square", () => {
  const isRoot = (v) => {
    const root = BigInt(runtime.isqrt(v));
    expect(root * root <= v && (root + 1n) ** 2n > v).toBe(true);
  };
  fc.assert(fc.property(value.map(Math.abs), isRoot), { seed: 3, numRuns: 2000 });
  expect(runtime.isqrt(94906265 ** 2 - 1)).toBe(94906264);
});

test("contracts throw on a breach", () => {
  expect(() => runtime.expectLength(new Int16Array(3), 4)).toThrow(/4 elements, but got 3/);
  expect(() => runtime.expectRange(5, 0, 4)).toThrow(/0 to 4, but got 5/);
  expect(() => runtime.expectRange(0.5, 0, 4)).toThrow(/integer/);
  expect(() => runtime.expectRange(Int8Array.of(1, -1), 0, 4)).toThrow(/got -1/);
});
