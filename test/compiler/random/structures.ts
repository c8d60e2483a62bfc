/** A seeded random kernel of local arrays, views, records and variables that are pointed from one to another. */
import { Random } from "../../../host/math/random.js";

const HELPERS = `import { expectLength, wrap, type I8, type Int } from "shiftadd/runtime";
interface Pair { re: I8; im: I8 }
const cut = (v: number) => wrap(v, 8);
const pair = (re: number, im: number) => ({ re: cut(re), im: cut(im) });
function turned({ re, im }: Pair, by: Pair): Pair { return { im: cut(re * by.im + im), re: cut(re - by.re) }; }
function larger(a: Pair, b: Pair) { if (a.re > b.re) return a; for (let i = 0; i < 2; i++) if (a.im === i) return pair(i, b.im); return b; }
function ends(a: Int8Array): [number, number] { return [a[0], a[a.length - 1]]; }
function total(a: Int8Array) { let sum = 0; for (const v of a) sum = cut(3 * sum + v); return sum; }
function bump(a: Int8Array, by: number) { for (let i = 0; i < a.length; i++) a[i] = cut(a[i] + by + i); }
function ramp(from: number) { const made = new Int8Array(4); for (let i = 1; i < 4; i++) made[i] = cut(from + made[i - 1]); return made; }
function found(a: Int8Array, v: number) { for (let i = 0; i < a.length; i++) if (a[i] > v) return { at: i, value: a[i] }; return null; }
function tally(into: { n: number }, v: number) { into.n = cut(into.n + v); return into.n; }`;

export function structuredProgram(seed: number): string {
  const random = new Random(seed);
  const pick = (...ways) => ((way) => (typeof way === "function" ? way() : way))(random.pick(ways));
  let names = 0;
  // Every array here has four elements, apart from `data` and `this.long`, which have eight.
  let scope = {
    numbers: ["x", "this.n"],
    arrays: ["this.a", "this.b"],
    pairs: ["given"],
    counts: [],
    pointers: [],
    moving: [],
  };

  const test = () => `${number(0)} ${pick("<", ">=", "!==")} ${number(0)}`;
  const long = () => pick("data", "this.long");
  const start = () => pick(String(random.integer(0, 4)), () => `(${random.pick(scope.numbers)} & 3)`);
  const lasting = () =>
    pick(
      "this.a",
      "this.b",
      () => ((at) => `${long()}.subarray(${at}, ${at} + 4)`)(start()),
      "data.subarray(-4)",
    );
  const array = (depth = 1) =>
    depth === 0
      ? random.pick(scope.arrays)
      : pick(
          () => array(0),
          () => array(0),
          lasting,
          () => `(${test()} ? ${array(depth - 1)} : ${lasting()})`,
          () =>
            pick(
              `ramp(${number(0)})`,
              `Int8Array.of(1, ${number(0)}, -3, 4)`,
              "new Int8Array([5, 6, 7, 8])",
              `${array(0)}.slice()`,
            ),
        );
  const record = (depth = 1) =>
    depth === 0
      ? random.pick(scope.pairs)
      : pick(
          () => record(0),
          () => `({ re: ${number(depth - 1)}, im: ${number(depth - 1)} })`,
          () => `({ ...${record(0)}, im: ${number(0)} })`,
          () => `${pick("turned", "larger")}(${record(depth - 1)}, ${record(0)})`,
          () => `(${test()} ? pair(${number(0)}, 1) : ${record(depth - 1)})`,
        );
  const number = (depth = 2) =>
    depth === 0
      ? pick(
          () => random.pick(scope.numbers),
          () => random.pick(scope.numbers),
          () => `${array(0)}[${random.integer(0, 3)}]`,
          () => `${record(0)}.${pick("re", "im")}`,
        )
      : pick(
          () => number(0),
          () => `cut(${number(depth - 1)} ${pick("+", "-")} ${number(depth - 1)})`,
          () => `${array()}[${number(0)} & 3]`,
          () => `${record()}.${pick("re", "im")}`,
          () => `total(${array()})`,
          () => `[${number(0)}, 7, ${number(0)}, -2][${pick("2", `${number(0)} & 3`)}]`,
          () =>
            `cut(Math.${pick("floor", "ceil", "trunc")}(${number(0)} / ${pick("4", "3", "-3", `(2 * ${number(0)} + 1 || 1)`)}))`,
          () => (scope.counts.length > 0 ? `tally(${random.pick(scope.counts)}, ${number(0)})` : number(0)),
        );

  const add = (text, ...entries) => {
    for (const [list, name] of entries) scope = { ...scope, [list]: [...scope[list], name] };
    return text;
  };
  const block = (depth, ...numbers) => {
    const outer = scope;
    scope = { ...scope, numbers: [...scope.numbers, ...numbers] };
    const lines = Array.from({ length: random.integer(1, 3) }, () => statement(depth));
    scope = outer;
    return `{\n${lines.join("\n")}\n}`;
  };
  const statement = (depth) => {
    const v = `v${names++}`;
    const simple = [
      () => add(`const ${v} = ${array()};`, ["arrays", v]),
      () => add(`let ${v} = ${array()};`, ["arrays", v], ["pointers", v]),
      () => add(`const ${v} = ${record()};`, ["pairs", v]),
      () => add(`let ${v} = ${record()};`, ["pairs", v], ["moving", v]),
      () =>
        add(
          `const ${v} = { n: ${number(1)} }, ${v}b = ${v};`,
          ["counts", v],
          ["counts", `${v}b`],
          ["numbers", `${v}.n`],
        ),
      () => add(`const [${v}, ${v}b] = ends(${array()});`, ["numbers", v], ["numbers", `${v}b`]),
      () => `${array()}[${number(0)} & 3] = ${number()};`,
      () => `${pick(array, long)}.set(${array()});`,
      () => `${long()}.${pick(`set(${array()}, ${start()})`, `copyWithin(${start()}, ${start()})`)};`,
      () => `${array()}.fill(${number(1)}, ${random.integer(0, 2)});`,
      () => `bump(${array()}, ${number(1)});`,
      () => pick("[this.a, this.b] = [this.b, this.a];", "this.a = this.b;", "this.b = this.spare;"),
      () => `this.n = ${number()};`,
      () => `({ re: this.n, im: x } = ${record()});`,
      () => `{ const hit = found(${array()}, ${number(0)}); if (hit) this.n = cut(hit.at + hit.value); }`,
      ...scope.pointers.map(
        (name) => () =>
          `${name} = ${pick(lasting, () => random.pick(scope.pointers.slice(0, scope.pointers.indexOf(name) + 1)))};`,
      ),
      ...scope.moving.map((name) => () => `${name} = ${record()};`),
    ];
    const nested = [
      () => `if (${test()}) ${block(depth - 1)} else ${block(depth - 1)}`,
      () => `for (let ${v} = 0; ${v} < 3; ${v}++) ${block(depth - 1, v)}`,
      () => `for (const ${v} of ${array()}) ${block(depth - 1, v)}`,
      () => `if (${test()}) return ${record()};`,
    ];
    const text = random.pick(depth > 0 && random.uniform() < 0.35 ? nested : simple)();
    return text.startsWith("[") ? `;${text}` : text;
  };

  const body = Array.from({ length: random.integer(4, 7) }, () => statement(2));
  return `${HELPERS}
export class Kernel {
n = 0; a = Int8Array.of(1, 2, 3, 4); b = new Int8Array(4); spare = Int8Array.of(9, 8, 7, 6); long = new Int8Array(8);
step(x: I8, given: Pair, data: Int8Array)${pick("", ": Pair")} {
expectLength(data, 8);
${body.join("\n")}
return { re: ${number()}, im: total(${array()}) };
}
}`;
}
