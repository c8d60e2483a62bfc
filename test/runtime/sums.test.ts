import fc from "fast-check";
import { expect, test } from "vitest";
import { dotShift, sumShift } from "../../runtime/index.js";

const word = fc.oneof(
  fc.integer({ min: -(2 ** 31), max: 2 ** 31 - 1 }),
  fc.constantFrom(-(2 ** 31), 1 - 2 ** 31, -65536, -1, 0, 1, 65535, 2 ** 30, 2 ** 31 - 1),
);
const shift = fc.integer({ min: 0, max: 62 });
const pairs = (most) => fc.array(fc.tuple(word, word), { minLength: 1, maxLength: most, size: "max" });

function expectExact(given, n, terms) {
  const exact = terms.reduce((sum, [a, b]) => sum + BigInt(a) * BigInt(b), 0n) >> BigInt(n);
  fc.pre(Number.isSafeInteger(Number(exact)));
  // toBe tells a negative zero from zero.
  expect(given).toBe(Number(exact));
}

test.for([2, 5, 256])("sumShift of up to %i products is exact, past 64 bits too", (most) => {
  fc.assert(
    fc.property(shift, pairs(most), (n, terms) => expectExact(sumShift(n, ...terms.flat()), n, terms)),
    { seed: most, numRuns: most > 5 ? 300 : 4000 },
  );
});

test("sumShift keeps the low bits of large products that cancel", () => {
  const cancelling = fc.property(shift, pairs(4), word, (n, large, rest) => {
    const terms = [
      ...large,
      [rest, 1],
      ...large.flatMap(([a, b]) => [
        [a, ~b],
        [a, 1],
      ]),
    ];
    expect(sumShift(n, ...terms.flat())).toBe(Number(BigInt(rest) >> BigInt(n)));
  });
  fc.assert(cancelling, { seed: 1, numRuns: 2000 });
});

test("dotShift is exact from any two starts", () => {
  const dot = fc.property(shift, pairs(64), fc.nat(3), fc.nat(3), (n, terms, aFrom, bFrom) => {
    const [a, b] = [aFrom, bFrom].map((from, side) =>
      Int32Array.of(...Array(from).fill(7), ...terms.map((term) => term[side]), 7),
    );
    expectExact(dotShift(n, a, aFrom, b, bFrom, terms.length), n, terms);
  });
  fc.assert(dot, { seed: 2, numRuns: 1000 });
});
