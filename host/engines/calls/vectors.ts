/** Makes calls from a kernel's declared types and contracts: random ones, zeros, and the extremes. */
import { areAlike, setsLength, type KernelInterface, type Signature } from "../../../compiler/interface.js";
import { contains, type Range } from "../../../compiler/range.js";
import { arrayTypeOf, type IntegerArray } from "../../../targets/words.js";
import { ceilingOf, isArray, requiredLength, type Argument, type Call } from "../engine.js";
import type { Random } from "../../math/random.js";

/** Gives element `i` of an argument. */
type Pattern = (range: Range, random: Random, i: number) => number;

const nearest = ({ lo, hi }: Range, value: number): number => Math.min(hi, Math.max(lo, value)) + 0;
const uniform: Pattern = ({ lo, hi }, random) => random.integer(lo, hi);
const anySize: Pattern = (range, random) => {
  const size = 2 ** random.integer(0, Math.ceil(Math.log2(Math.max(2, -range.lo, range.hi))));
  return random.integer(nearest(range, -size), nearest(range, size));
};
const EDGES = [0, 7, 8, 15, 16, 31, 32, 52].flatMap((bits) =>
  [-1, 0, 1].flatMap((off) => [2 ** bits + off, -(2 ** bits) + off]),
);
const edge: Pattern = (range, random) =>
  random.pick([
    range.lo,
    range.hi,
    nearest(range, range.lo + 1),
    nearest(range, range.hi - 1),
    ...EDGES.filter((value) => contains(range, value)),
  ]);

const PATTERNS: readonly Pattern[] = [
  anySize,
  uniform,
  ({ hi }) => hi,
  ({ lo }) => lo,
  (range) => nearest(range, 0),
  ({ lo, hi }, _, i) => (i % 2 === 0 ? lo : hi),
  edge,
  (range, random) => nearest(range, random.integer(-1, 1)),
];

/** Short enough to be quick, and with every kind of tail that an unrolled loop can have. */
const LENGTHS = [17, 0, 1, 2, 3, 5, 8, 33, 64, 131];

function freeLength(range: Range, random: Random): number {
  return range.hi <= 4096 && random.uniform() < 0.2
    ? range.hi
    : nearest(range, range.lo + random.pick(LENGTHS));
}

function makeArguments(signature: Signature, random: Random, patternFor: () => Pattern): Argument[] {
  const { params } = signature;
  const args: Argument[] = [];
  const make = (i: number): Argument => {
    const param = params[i];
    for (const { of } of param.atMost ?? []) args[of] ??= make(of);
    const most = ceilingOf(param, args);
    const { lo, hi } = param.length ? requiredLength(signature, i, args) : param.range;
    const size = { lo: Math.min(lo, most), hi: Math.min(hi, most) };
    const pattern = patternFor();
    if (!param.length && setsLength(signature, i)) return freeLength(size, random);
    if (param.boolean) return pattern(size, random, 0) === 1;
    if (!param.length) {
      const value = pattern(size, random, random.integer(0, 1));
      return value === 0 && param.range.nonzero ? (size.hi > 0 ? 1 : -1) : value;
    }
    const array = new (arrayTypeOf(param.word))(freeLength(size, random));
    for (let n = 0; n < array.length; n++) array[n] = pattern(param.range, random, n);
    return array;
  };
  for (const isTied of [false, true])
    for (const [i, { length }] of params.entries())
      if ((length?.kind === "tied") === isTied) args[i] ??= make(i);
  return args;
}

/** Lets arrays start at the same element wherever the interface allows it, as an in-place call does. */
function inPlace({ params }: Signature, args: readonly Argument[]): Argument[] {
  const views = new Map<string, Argument>();
  return args.map((arg, i) => {
    if (!isArray(arg)) return arg;
    const alike = args.filter(
      (other, j): other is IntegerArray => isArray(other) && areAlike(params[i], params[j]),
    );
    const longest = alike.reduce((a, b) => (b.length > a.length ? b : a));
    const key = `${args.indexOf(longest)} ${arg.length}`;
    if (!views.has(key)) views.set(key, longest.subarray(0, arg.length));
    return views.get(key)!;
  });
}

export interface VectorOptions {
  /** About how many calls to make. Every entry point gets every pattern even if that takes more. */
  readonly count: number;
  readonly allowsInPlace: boolean;
}

export function makeCalls(
  kernel: KernelInterface,
  random: Random,
  { count, allowsInPlace }: VectorOptions,
): Call[] {
  const call = (signature: Signature, patternFor: () => Pattern): Call => ({
    name: signature.name,
    args: makeArguments(signature, random, patternFor),
  });
  const calls = PATTERNS.flatMap((pattern) =>
    kernel.signatures.map((signature) => call(signature, () => pattern)),
  );
  // Runs of one entry point on one pattern drive a stateful kernel to its limits; mixed calls do the rest.
  const takesData = kernel.signatures.filter(({ params }) => params.length > 0);
  while (calls.length < count) {
    const signature = random.pick(
      takesData.length > 0 && random.uniform() < 0.6 ? takesData : kernel.signatures,
    );
    const held = signature.params.length > 0 && random.uniform() < 0.25 ? random.pick(PATTERNS) : undefined;
    for (let left = held ? random.integer(2, Math.max(2, count >> 3)) : 1; left > 0; left--) {
      const { name, args } = call(signature, () => held ?? random.pick(PATTERNS));
      calls.push({ name, args: allowsInPlace && random.uniform() < 0.15 ? inPlace(signature, args) : args });
    }
  }
  return calls;
}

/** As many calls as keep the data, the state included, to a few megabytes. */
export function affordableCount(kernel: KernelInterface): number {
  const fixed = kernel.signatures.flatMap(({ params }) =>
    params.map(({ length }) => (length?.kind === "fixed" ? length.value : 1)),
  );
  const words = [...fixed, ...kernel.state.map(({ length = 1 }) => length)].reduce(
    (sum, length) => sum + length,
    1,
  );
  return Math.min(400, Math.floor(100_000 / words));
}
