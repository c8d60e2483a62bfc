/** Seeded kernels of one loop each: maps, sums, extremes and scans, over every element type, stride and length. */
import { Random } from "../../../host/math/random.js";
import { ELEMENTS, HELPERS, Values } from "./values.js";

const LENGTHS = [0, 1, 2, 3, 5, 17, 17, 32, 33, 64, 71, 128, 131];
const TYPES = [
  "Int16Array",
  "Int16Array",
  "Int16Array",
  "Int32Array",
  "Int32Array",
  ...Object.keys(ELEMENTS),
];

class Kernel {
  random: Random;
  values: Values;
  types: Record<string, string>;
  /** Elements are pairs, as complex numbers are. */
  paired: boolean;
  /** How far the counter moves. */
  step: number;
  isPlain: boolean;
  before: string[] = [];
  results: string[] = [];

  constructor(seed: number) {
    const random = (this.random = new Random(seed));
    const usual = random.pick(["Int16Array", "Int16Array", undefined]);
    this.types = { a: usual ?? random.pick(TYPES), b: usual ?? random.pick(TYPES), out: random.pick(TYPES) };
    this.paired = random.uniform() < 0.3;
    this.step = this.paired ? random.pick([1, 2]) : random.pick([1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 3]);
    this.isPlain = random.uniform() < 0.6;
    this.values = new Values(random, () => this.element());
  }

  index(part = this.random.integer(0, 1)): string {
    const { random } = this;
    const i = this.paired && this.step === 1 ? "2 * i" : "i";
    const odd = [`p + ${i}`, `q + ${i}`, `${i} + 2`, `${i} + 5`, `2 * total + 3 - ${i}`];
    const at = this.isPlain || random.uniform() < 0.6 ? i : random.pick(odd);
    return this.paired && part ? `${at} + 1` : at;
  }

  element(): string {
    const { random } = this;
    const array = random.pick(["a", "a", "a", "b", "b", "b", "out"]);
    if (!this.isPlain && random.uniform() < 0.08) return `${array}[${random.pick(["p", "(b[i] & 7) + q"])}]`;
    if (!this.paired || random.uniform() < 0.3) return `${array}[${this.index()}]`;
    // Naming both parts lets a target load them together.
    const [at, name] = [this.index(0), `z${this.named.length}`];
    this.named.push(
      `const ${name} = ${random.pick(["Math.max", "Math.min"])}(${array}[${at}], ${array}[${at} + 1]);`,
    );
    return name;
  }

  named: string[] = [];

  variable(start: string): string {
    const name = `v${this.results.length}`;
    this.before.push(`let ${name} = ${start};`);
    this.results.push(name);
    return name;
  }

  /** The real and the imaginary part of a product, or of one with a conjugate. */
  complexProduct(): string[] {
    const { random } = this;
    const parts = (array, at = this.index(0)) => [`${array}[${at}]`, `${array}[${at} + 1]`];
    const [[p, q], [r, s]] = [parts("a"), random.pick([parts("b"), parts("b"), parts("a"), ["k", "m"]])];
    return random.pick([
      [`${p} * ${r} - ${q} * ${s}`, `${p} * ${s} + ${q} * ${r}`],
      [`${p} * ${r} + ${q} * ${s}`, `${p} * ${s} - ${q} * ${r}`],
      [`${q} * ${s} - ${r} * ${p}`, `${q} * ${r} - ${s} * ${p}`],
    ]);
  }

  amounts(count: number): string[] {
    const { values, random } = this;
    if (this.paired && random.uniform() < 0.5) return this.complexProduct();
    const any = () => values.value(random.integer(0, 3));
    return Array.from({ length: count }, () =>
      values.oneOf(
        any,
        any,
        () => values.products(),
        () => values.product(),
      ),
    );
  }

  map(): string[] {
    const { random, values } = this;
    const at = this.index(0);
    const narrow = (v) => random.pick(ELEMENTS[this.types.out](v));
    const way = random.pick(["set", "set", "update", "update", "if", "else", "move", "call"]);
    return this.amounts(this.paired ? 2 : 1).map((amount, part) => {
      const place = `out[${at}${part ? " + 1" : ""}]`;
      const store = `${place} = ${narrow(amount)};`;
      if (way === "update") return `${place} = ${narrow(`${place} ${random.pick(["+", "-"])} (${amount})`)};`;
      if (way === "move")
        return `${place} = ${narrow(random.pick(["k", `a[${this.index(part)}]`, `out[${this.index(part)} + 4]`, `out[${this.index(part)} + 1]`]))};`;
      if (way === "call") return `put(out, ${at} + ${part}, ${amount}, ${values.leaf()});`;
      if (way === "set") return store;
      return `if (${values.test(1)}) ${store}${way === "else" ? ` else ${place} = ${narrow(values.leaf())};` : ""}`;
    });
  }

  sum(): string[] {
    const { random } = this;
    const wrap = random.pick(["", "", "", "wrap32", "wrap32", "wrap16"]);
    const guard = random.uniform() < 0.15 ? `if (${this.values.test()}) ` : "";
    return this.amounts(random.pick([1, 1, 2])).map((amount) => {
      const total = this.variable(random.pick(["0", "k"]));
      return `${guard}${total} = ${wrap}(${total} ${random.pick(["+", "+", "-"])} (${amount}));`;
    });
  }

  extreme(): string[] {
    const { random, values } = this;
    const best = this.variable(random.pick(["0", "0", "k", "-1"]));
    const value = values.oneOf(
      () => `Math.abs(${this.element()})`,
      () => values.value(2),
      () => `(${this.element()} & 3)`,
    );
    if (random.uniform() < 0.3) return [`${best} = Math.${random.pick(["min", "max"])}(${best}, ${value});`];
    const others = random.pick([[], ["i"], ["i"], ["i", values.value(1)], [values.value(1)]]);
    const takes = others.map((other) => `${this.variable(random.pick(["0", "-1", "p"]))} = ${other};`);
    const sides = random.pick([
      [best, `${best}Next`],
      [`${best}Next`, best],
    ]);
    const test = sides.join(` ${random.pick(["<", "<=", ">", ">="])} `);
    return [`const ${best}Next = ${value};`, `if (${test}) { ${best} = ${best}Next; ${takes.join(" ")} }`];
  }

  flag(): string[] {
    return [`if (${this.values.test(1)}) ${this.variable("0")} = 7;`];
  }

  scan(): string[] {
    const { random, values } = this;
    const [bar, trail] = [this.variable("k"), this.variable("0")];
    const test = random.pick([values.test(1), `${values.value(1)} > ${bar}`]);
    const acts = `${trail} = wrap32(${trail} * 31 + i); ${bar} = wrap16(${this.element()}); ${random.pick(["", "", "break;", "out[i + 1] = 1;"])}`;
    return [random.pick([`if (${test}) { ${acts} }`, `if (!(${test})) continue; ${acts}`])];
  }

  source(): string {
    const { random, step, types } = this;
    const kinds = random.pick([
      ["map"],
      ["map"],
      ["map"],
      ["sum"],
      ["sum"],
      ["sum"],
      ["extreme"],
      ["extreme"],
      ["scan"],
      ["map", "sum"],
      ["sum", "map"],
      ["map", "extreme"],
      ["map", "flag"],
      ["map", "map"],
    ]);
    const body = kinds.flatMap((kind) => this[kind]());
    const length = random.uniform() < 0.5 ? "count" : random.pick(LENGTHS);
    const first = random.pick(["0", "0", "0", "1", "p"]);
    const header = random.pick([
      ...Array(4).fill(`let i = ${first}; i < total; i += ${step}`),
      `let i = ${first}; i <= total - 1; i += ${step}`,
      `let i = total - 1; i ${random.pick([">", ">="])} ${first}; i -= ${step}`,
    ]);
    const narrowed =
      types.a === "Int16Array" && random.uniform() < 0.3 ? random.pick(["-32767, 32767", "-2048, 2047"]) : "";
    const room = Object.keys(types).map((array) => `expectLength(${array}, ${4 * step} * ${length} + 24);`);
    return `import { clamp, expectLength, expectRange, mulShift, roundShift, sat, sat16, sat32, shl, shr, wrap, wrap16, wrap32 } from "shiftadd/runtime";
import type { I16, I32, U32, UInt } from "shiftadd/runtime";
${HELPERS}
function put(to: ${types.out}, at: number, x: number, y: number): void {
  const sum = x + y;
  to[at] = ${ELEMENTS[types.out]("sum").at(-1)};
}

export function run(a: ${types.a}, b: ${types.b}, out: ${types.out}, results: Int32Array, count: UInt<8>,
    k: I16, m: I16, w: I32, u: U32, n: UInt<5>, p: UInt<3>, q: UInt<3>, flag: boolean): void {
  ${room.join(" ")} expectLength(results, ${2 * this.results.length}); ${narrowed && `expectRange(a, ${narrowed}); expectRange(m, ${narrowed});`}
  const total = ${step} * ${length};
  ${this.before.join(" ")}
  for (${header}) {
    ${[...this.named, ...body].join("\n    ")}
  }
  ${this.results.map((name, i) => `results[${2 * i}] = wrap32(${name}); results[${2 * i + 1}] = wrap32(shr(${name}, 32));`).join("\n  ")}
}
`;
  }
}

export const randomLoop = (seed: number): string => new Kernel(seed).source();
