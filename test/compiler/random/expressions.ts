/**
 * Random expressions. `integer(bits)` aims at a magnitude of at most 2^bits, so that most programs are accepted,
 * and now and then misses on purpose, so that some are not.
 */
import type { Random } from "../../../host/math/random.js";

export interface Variable {
  text: string;
  bits: number;
  /** "free" may be given any value within its bits; a "total" only grows by small steps. */
  use: "fixed" | "free" | "total";
  unsigned?: boolean;
  /** For a loop counter: the array that it is known to index. */
  indexes?: string;
}

export interface ArrayInfo extends Variable {
  /** Undefined if it varies. */
  length?: number;
}

export interface Callable {
  text: string;
  params: (number | "array")[];
  bits: number;
}

export interface Scope {
  variables: Variable[];
  booleans: Variable[];
  arrays: ArrayInfo[];
  callables: Callable[];
}

const EDGE_BITS = [0, 1, 2, 3, 4, 7, 8, 14, 15, 16, 30, 31, 32, 33, 51, 52];
/** Without the plus, TypeScript would read `a < (b > (c))` as a call with a type argument. */
export const COMPARISONS = ["<", "<=", "> +", ">=", "===", "!=="];

export class Expressions {
  random: Random;
  scope: Scope;

  constructor(random: Random, scope: Scope) {
    this.random = random;
    this.scope = scope;
  }

  chance(p: number): boolean {
    return this.random.uniform() < p;
  }

  literal(bits: number): string {
    const { random } = this;
    const edge = 2 ** random.pick(EDGE_BITS.filter((b) => b <= Math.max(0, bits)));
    const size = this.chance(0.4)
      ? random.integer(0, Math.min(9, 2 ** Math.max(0, bits)))
      : edge - random.integer(0, 1);
    return this.chance(0.3) ? `(-${size})` : String(size);
  }

  index(array: ArrayInfo, depth: number): string | undefined {
    const { length } = array;
    const counters = this.scope.variables.filter(({ indexes }) => indexes === array.text);
    if (counters.length > 0 && (length === undefined || this.chance(0.8))) {
      const { text } = this.random.pick(counters);
      return this.chance(0.01)
        ? `${text} + 1`
        : this.chance(0.2)
          ? `${array.text}.length - 1 - ${text}`
          : text;
    }
    if (length === undefined) return undefined;
    return this.random.pick([
      () => String(this.random.integer(0, length - 1)),
      () => `clamp(${this.integer(20, depth)}, 0, ${length - 1})`,
      () => `Math.abs(${this.integer(33, depth)}) % ${length}`,
      () => `${this.integer(31, depth)} & ${2 ** Math.floor(Math.log2(length)) - 1}`,
    ])();
  }

  leaf(bits: number, depth: number): string {
    const { variables, arrays } = this.scope;
    const candidates = [...variables, ...variables.slice(-3), ...arrays];
    const fitting = candidates.filter((v) => v.bits <= bits);
    if (this.chance(0.15) || candidates.length === 0) return this.literal(bits);
    const chosen = this.random.pick(fitting.length > 0 && this.chance(0.8) ? fitting : candidates);
    const index = arrays.includes(chosen) ? this.index(chosen, depth - 1) : "";
    if (index === undefined) return this.narrowed(`${chosen.text}.length`, bits);
    const text = index ? `${chosen.text}[${index}]` : chosen.text;
    return chosen.bits <= bits ? text : this.narrowed(text, bits);
  }

  narrowed(text: string, bits: number): string {
    if (bits < 1) return `Math.sign(${text})`;
    const width = Math.min(53, bits + 1);
    const top = 2 ** Math.min(52, bits);
    return this.random.pick([
      `sat(${text}, ${width})`,
      `wrap(${text}, ${width})`,
      `clamp(${text}, ${-this.random.integer(0, top)}, ${this.random.integer(0, top)})`,
      `(${text} % ${this.random.pick([top, top - 1, 1 - top, 3].filter((m) => m !== 0 && Math.abs(m) <= top + 1))})`,
      ...(bits >= 15 ? [`sat16(${text})`, `wrap16(${text})`] : []),
      ...(bits >= 31 ? [`sat32(${text})`, `wrap32(${text})`, `(${text} | 0)`] : []),
      ...(bits >= 32 ? [`(${text} >>> 0)`] : []),
    ]);
  }

  /** A value that `target` can hold. */
  valueFor({ bits, unsigned }: Variable, depth = 2): string {
    if (unsigned)
      return bits === 32 && this.chance(0.5)
        ? `${this.integer(53, depth)} >>> 0`
        : `clamp(${this.integer(bits + 1, depth)}, 0, ${2 ** bits - 1})`;
    if (this.chance(0.5)) return this.integer(bits - 1, depth);
    return `${this.random.pick(["sat", "wrap"])}(${this.integer(Math.min(53, bits + 2), depth)}, ${Math.min(53, bits + 1)})`;
  }

  call({ text, params }: Callable, depth: number): string | undefined {
    const arrays = this.scope.arrays.filter(({ bits, use }) => bits === 15 && use === "free");
    if (params.includes("array") && arrays.length === 0) return undefined;
    return `${text}(${params.map((p) => (p === "array" ? this.random.pick(arrays).text : this.integer(p - 1, depth))).join(", ")})`;
  }

  /** An assignment or an increment, used for its value. */
  effect(bits: number, depth: number): string | undefined {
    const targets = this.scope.variables.filter((v) => v.use !== "fixed" && v.bits <= bits);
    if (targets.length === 0) return undefined;
    const target = this.random.pick(targets);
    if (target.use === "free") return `(${target.text} = ${this.valueFor(target, depth)})`;
    return `(${this.random.pick([`${target.text}++`, `${target.text}--`, `++${target.text}`, `--${target.text}`])})`;
  }

  /** A `dotShift` over parts of two arrays of fixed length. */
  dotProduct(bits: number): string | undefined {
    const { random } = this;
    const arrays = this.scope.arrays.filter((array) => array.length && array.bits <= 31);
    if (arrays.length === 0) return undefined;
    const both = [random.pick(arrays), random.pick(arrays)];
    const count = random.integer(1, Math.min(...both.map(({ length }) => length!)));
    const parts = both.map(({ text, length }) => `${text}, clamp(${this.leaf(7, 0)}, 0, ${length! - count})`);
    return this.narrowed(`wrap32(dotShift(${random.integer(16, 32)}, ${parts.join(", ")}, ${count}))`, bits);
  }

  integer(wanted: number, depth = 2): string {
    const { random } = this;
    const bits = this.chance(0.004) ? Math.min(53, wanted + 2) : wanted;
    if (depth <= 0 || bits < 2 || this.chance(0.15)) return this.leaf(bits, depth);
    const sub = (size: number): string => this.integer(size, depth - 1);
    const room = Math.min(bits, 52);
    const split = random.integer(1, room - 1);
    const count = (most: number): string =>
      this.chance(0.6) ? String(random.integer(0, most)) : `clamp(${sub(7)}, 0, ${most})`;
    const word = (): string => (this.chance(0.3) ? `(${sub(53)} >>> 0)` : sub(31));
    const divided = (format: (a: string, b: string) => string): string => {
      const [a, b] = [sub(bits), this.leaf(random.pick([3, 15, 31, 53]), 0)];
      return this.chance(0.5) && !/[^\w.]/.test(b)
        ? `(${b} !== 0 ? ${format(a, b)} : 0)`
        : format(a, `(${b} || ${random.pick([1, -1, 7])})`);
    };
    const wide = (text: string, size: number): string => (size <= bits ? text : this.narrowed(text, bits));
    const products = (terms: number, a: number, b: number, around = ""): string =>
      Array.from({ length: 2 * terms }, (_, i) => `${around}(${sub(around ? 33 : i % 2 ? b : a)})`).join(
        ", ",
      );
    const callable = this.scope.callables.length > 0 ? random.pick(this.scope.callables) : undefined;
    const choices: (() => string | undefined)[] = [
      () => `(${sub(room - 1)} + ${sub(room - 1)})`,
      () => `(${sub(room - 1)} - ${sub(room - 1)})`,
      () => `(${sub(room - 1)} ${random.pick(["+", "-"])} ${this.literal(Math.min(2, room - 1))})`,
      () => `(${sub(split)} * ${sub(room - split)})`,
      () => `(-${sub(bits)})`,
      () => divided((a, b) => `div(${a}, ${b})`),
      () => divided((a, b) => `(${a} % ${b})`),
      () => wide(`(${word()} ${random.pick(["&", "|", "^", "<<"])} ${word()})`, 31),
      () =>
        `(${sub(Math.min(30, bits - 1) - 1)} ${random.pick(["&", "|", "^"])} ${sub(Math.min(30, bits - 1) - 1)})`,
      () => wide(`(${sub(12)} << ${count(8)})`, 20),
      () => `(${sub(Math.min(30, bits))} >> ${this.chance(0.7) ? count(31) : word()})`,
      () => wide(`(${word()} >>> ${this.chance(0.7) ? count(31) : word()})`, 32),
      () => wide(`(~${word()})`, 31),
      () => wide(`Math.imul(${word()}, ${word()})`, 31),
      () => wide(`Math.clz32(${word()})`, 5),
      () => `Math.${random.pick(["abs", "sign"])}(${sub(bits)})`,
      () =>
        `Math.${random.pick(["min", "max"])}(${sub(bits)}, ${sub(bits)}${this.chance(0.2) ? `, ${sub(bits)}` : ""})`,
      () => `clamp(${sub(53)}, ${sub(bits)}, ${sub(bits)})`,
      () => this.narrowed(sub(random.pick([17, 33, 53])), bits),
      () => `shl(${sub(split)}, ${count(room - split)})`,
      () => `${random.pick(["shr", "roundShift"])}(${sub(bits)}, ${count(random.pick([3, 31, 62]))})`,
      () => `${random.pick(["shr", "roundShift"])}(${sub(53)}, ${random.integer(53 - room, 62)})`,
      () =>
        `mulShift(${sub(31)}, ${sub(31)}, ${this.chance(0.5) ? 62 - room : `clamp(${sub(7)}, ${62 - room}, 62)`})`,
      () => `mulShift(${sub(split)}, ${sub(room - split)}, ${count(20)})`,
      () => wide(`mulShift(${sub(52)}, ${sub(10)}, ${random.integer(10, 14)})`, 52),
      () =>
        `sumShift(${count(20)}, ${products(random.integer(1, 2), Math.min(30, split - 1), Math.min(30, room - split))})`,
      () => `sumShift(${random.integer(62 - room, 62)}, ${products(random.integer(1, 4), 30, 30)})`,
      () =>
        wide(
          `wrap32(sumShift(${random.integer(13, 32)}, ${products(random.integer(1, 5), 30, 30, "wrap32")}))`,
          31,
        ),
      () => this.dotProduct(bits),
      () => `isqrt(Math.abs(${sub(Math.min(53, 2 * bits))}))`,
      () => wide(`bitLength(${sub(53)})`, 6),
      () => `(${this.condition(depth - 1)} ? ${sub(bits)} : ${sub(bits)})`,
      () => `(${sub(bits)} ${random.pick(["&&", "||"])} ${sub(bits)})`,
      () => `Number(${this.boolean(depth - 1)})`,
      () => this.effect(bits, depth - 1),
      () => {
        const text = callable && this.call(callable, depth - 1);
        return text && wide(text, callable.bits);
      },
    ];
    return (
      (this.chance(0.3)
        ? choices[random.integer(0, 3)]
        : this.chance(0.12)
          ? choices.at(-1)
          : random.pick(choices))() ?? sub(bits)
    );
  }

  boolean(depth = 1): string {
    const { booleans } = this.scope;
    const kind = this.random.integer(0, 9);
    if (kind === 0 && booleans.length > 0) return this.random.pick(booleans).text;
    if (kind === 1 && depth > 0) return `!(${this.condition(depth - 1)})`;
    if (kind <= 3 && depth > 0)
      return `(${this.boolean(depth - 1)} ${this.random.pick(["&&", "||"])} ${this.boolean(depth - 1)})`;
    const bits = this.random.pick([4, 8, 16, 33, 53]);
    return `(${this.integer(bits, depth)} ${this.random.pick(COMPARISONS)} ${this.integer(bits, depth - 1)})`;
  }

  condition(depth = 1): string {
    return this.chance(0.1) ? this.integer(8, depth) : this.boolean(depth);
  }
}
