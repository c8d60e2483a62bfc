/** Random expressions for the body of a loop, of the kinds that the tuned forms treat apart. */
import type { Random } from "../../../host/math/random.js";

export const ELEMENTS = {
  Int8Array: (v) => [`sat(${v}, 8)`, `wrap(${v}, 8)`],
  Uint8Array: (v) => [`clamp(${v}, 0, 255)`, `(wrap32(${v}) & 255)`],
  Int16Array: (v) => [`sat16(${v})`, `wrap16(${v})`],
  Uint16Array: (v) => [`clamp(${v}, 0, 65535)`, `(wrap32(${v}) & 65535)`],
  Int32Array: (v) => [`sat32(${v})`, `wrap32(${v})`],
  Uint32Array: (v) => [`(wrap32(${v}) >>> 0)`],
};

export class Values {
  random: Random;
  /** Gives an element of an array, as the loop may read it. */
  element: () => string;

  constructor(random: Random, element: () => string) {
    this.random = random;
    this.element = element;
  }

  oneOf(...ways: (() => string)[]): string {
    return this.random.pick(ways)();
  }

  fixed(): string {
    const edge = this.random.pick([1, 3, 255, 32767, 32768, -32768, -32769, 65535, 2147483647, -2147483648]);
    return this.random.pick(["k", "k", "m", "m", "w", "u", `(${edge})`]);
  }

  count(): string {
    return this.random.pick(["n", "(n & 15)", "(17 + (n & 7))", "0", "1", "7", "14", "15", "16", "17", "31"]);
  }

  leaf(): string {
    const chance = this.random.uniform();
    return chance < 0.75 ? this.element() : chance < 0.8 ? "i" : this.fixed();
  }

  product(): string {
    return `${this.element()} * ${this.random.uniform() < 0.6 ? this.element() : this.fixed()}`;
  }

  products(): string {
    const more = Array.from({ length: this.random.pick([0, 0, 1, 1, 3]) }, () =>
      this.random.pick(["+", "+", "-"]),
    );
    return `(${this.product()}${more.map((sign) => ` ${sign} ${this.product()}`).join("")})`;
  }

  test(depth = 0): string {
    const { random } = this;
    const compare = () =>
      `${this.value(depth)} ${random.pick(["<", "<=", ">", ">=", "===", "!=="])} ${this.leaf()}`;
    return this.oneOf(
      compare,
      compare,
      compare,
      compare,
      () => `(${compare()} ${random.pick(["&&", "||"])} !(${compare()}))`,
      () => "flag",
    );
  }

  value(depth: number): string {
    if (depth <= 0) return this.leaf();
    const { random } = this;
    const v = () => this.value(depth - random.integer(1, 2));
    const word = () => `wrap32(${v()})`;
    return this.oneOf(
      () => `(${v()} ${random.pick(["+", "-"])} ${v()})`,
      () => `(${v()} ${random.pick(["+", "-"])} ${v()})`,
      () => this.products(),
      () => `(${word()} ${random.pick(["&", "|", "^"])} ${word()})`,
      () => `(${word()} ${random.pick(["<<", ">>", ">>>"])} ${random.pick([this.count(), "k"])})`,
      () => `${random.pick(["shr", "roundShift"])}(${this.oneOf(v, () => this.product())}, ${this.count()})`,
      () => `shl(${this.leaf()}, ${random.pick(["1", "(n & 7)", "15"])})`,
      () =>
        `mulShift(${this.leaf()}, ${random.pick(["k", "m", "wrap16(" + this.element() + ")"])}, ${this.count()})`,
      () => `mulShift(${word()}, ${random.pick(["w", "2147483647", word()])}, 32)`,
      () => `sat32(${word()} ${random.pick(["+", "-"])} ${word()})`,
      () => `Math.${random.pick(["min", "max"])}(${v()}, ${v()})`,
      () => `Math.${random.pick(["abs", "abs", "sign"])}(${v()})`,
      () => `${random.pick(["sat", "wrap"])}(${v()}, ${random.pick([9, 15, 16, 16, 17, 31, 32, 32])})`,
      () => `clamp(${v()}, ${random.pick(["k", "-5", "0"])}, ${random.pick(["m", "40000", "u"])})`,
      () => `(${this.test()} ? ${v()} : ${v()})`,
      () =>
        this.oneOf(
          () => `(-${this.element()})`,
          () => `(~${word()})`,
          () => `Math.imul(${word()}, ${word()})`,
        ),
      () => `${random.pick(["size", "halved"])}(${this.element()}, ${this.leaf()})`,
    );
  }
}

/** Functions that the values call. */
export const HELPERS = `
function size(re: number, im: number): number {
  const x = wrap16(re);
  const y = wrap16(shr(im, 3));
  return x * x + y * y;
}

function halved(x: number, y: number): number {
  if (x < 0) return y;
  return shr(x, 1);
}
`;
