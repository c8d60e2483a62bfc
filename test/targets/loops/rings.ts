/** Loops over ring buffers, in each way that people write the wrap, and near misses of those. */
import type { Random } from "../../../host/math/random.js";

/** `use` gives the statement that uses an index. The loop counts with `i`, and the ring `x` has `N` elements. */
type Shape = (use: (index: string) => string) => string;

const each = (body: string): string => `for (let i = 0; i < taps; i++) { ${body} }`;
const after =
  (step: string): Shape =>
  (use) =>
    each(`${use("j")} ${step}`);
const before =
  (step: string): Shape =>
  (use) =>
    each(`${step} ${use("j")}`);
const computed =
  (index: string): Shape =>
  (use) =>
    each(use(index));

const STEPS = [
  "if (++j === N) j = 0;",
  "if (++j >= N) j = 0;",
  "j++; if (j > N - 1) j -= N;",
  "j = j === 0 ? N - 1 : j - 1;",
  "j = j + 1 < N ? j + 1 : 0;",
  "if (--j < 0) j = N - 1;",
  "if (j > 0) j--; else j = N - 1;",
  "if (!j) j = N; j--;",
  "j = (j + 1) % N;",
  "j = (j + N - 1) % N;",
  "j = following(j, N);",
  "if (++j === N) j = 2;",
];

/** These take any number of turns. */
export const TURNING: Shape[] = [
  ...STEPS.flatMap((step) => [after(step), before(step)]),
  computed("(pos + i) % N"),
  computed("((pos - i) % N + N) % N"),
  (use) => each(`${use("j--")} if (j < 0) j += N;`),
  (use) => `for (let i = 0, k = pos; i < taps; i++, k = k ? k - 1 : N - 1) { ${use("k")} }`,
  (use) => `for (let i = taps - 1; i >= 0; i--) { ${use("(pos + i) % N")} }`,
  (use) => `for (let i = taps - 1; i >= 0; i--) { ${use("j")} if (++j === N) j = 0; }`,
  (use) => `for (let i = 1; i <= taps - 1; i++) { ${use("j")} if (--j < 0) j = N - 1; }`,
  (use) => each(`${use("j")} ${use("(pos + 5 + i) % N")} if (--j < 0) j = N - 1;`),
];

/** These need no more taps than the ring has elements. */
export const SINGLE: Shape[] = [
  computed("(pos - i + N) % N"),
  computed("i <= pos ? pos - i : pos - i + N"),
  (use) => each(`let k = pos - i; if (k < 0) k += N; ${use("k")}`),
  (use) => each(`let k = pos + i; if (k >= N) k -= N; ${use("k")}`),
];

/** These need a power of two. */
export const MASKED: Shape[] = [
  computed("(pos + i) & (N - 1)"),
  computed("(N - 1) & (pos - i)"),
  after("j = (j + 1) & (N - 1);"),
  before("j = (j - 1) & (N - 1);"),
  computed("j++ & (N - 1)"),
];

export const NEAR_MISSES: Shape[] = [
  after("j += 2; if (j >= N) j -= N;"),
  after("j = (j + 3) % N;"),
  after("if (h[i] > 0) j++; if (j === N) j = 0;"),
  after("if (++j === N) j = i & 3;"),
  after("if (++j === N || h[i] < 0) j = 0;"),
  after("if (h[i] === 0) continue; if (++j === N) j = 0;"),
  after("if (h[i] === 0) break; if (++j === N) j = 0;"),
  after("if (j < N - 1) j++; else if (h[i] < 0) j = 0;"),
  computed("(pos + 2 * i) % N"),
  computed("(pos + i * i) % N"),
  computed("(pos + i) & 13"),
  computed("(pos + i) % 4"),
  computed("Math.abs((pos - i) % N)"),
  computed("(pos + i) % (N - (i & 1))"),
  (use) => each(`${use("j")} if (++j === N) j = 0; ${use("j")}`),
  (use) => each(`if (h[i] > 0) { ${use("(pos + i) % N")} }`),
];

const USES: ((index: string) => string)[] = [
  (at) => `sum += h[i] * x[${at}];`,
  (at) => `sum = wrap32(sum + x[${at}] * h[i]);`,
  (at) => `sum -= x[${at}] * h[taps - 1 - i];`,
  (at) => `x[${at}] = h[i];`,
  (at) => `h[i] = sat16(h[i] + roundShift(x[${at}] * 12345, 15));`,
  (at) => `{ const v = x[${at}]; if (v > sum) sum = v; }`,
  (at) => `sum = wrap32(3 * sum + x[${at}]);`,
];

export interface RingCase {
  readonly name: string;
  readonly source: string;
  readonly size: number;
  readonly taps: number;
  /** The number of taps is the caller's choice, up to `taps`. */
  readonly isFree: boolean;
}

export const HELPERS = "function following(j: number, n: number): number { return (j + 1) % n; }";

export function ringCase(name: string, shape: Shape, random: Random): RingCase {
  const size = random.pick(MASKED.includes(shape) ? [16, 32, 64] : [15, 16, 31, 31, 32, 33, 70]);
  const taps = random.pick([size, size, size - 1, ...(SINGLE.includes(shape) ? [] : [2 * size + 3])]);
  const isFree = random.uniform() < 0.3;
  const use = random.uniform() < 0.4 ? USES[0] : random.pick(USES);
  const source = `
    export function ${name}(h: Int16Array, x: ${use === USES[3] ? "Int32Array" : "Int16Array"}, pos: I32, end: Int32Array): Int<53> {
      const N = ${size};
      ${isFree ? `expectRange(h.length, 0, ${taps});` : `expectLength(h, ${taps});`}
      expectLength(x, N);
      expectLength(end, 1);
      expectRange(pos, 0, N - 1);
      const taps = h.length;
      let sum = 0;
      let j = pos;
      ${shape(use)}
      end[0] = j;
      return sum;
    }`;
  return { name, source, size, taps, isFree };
}
