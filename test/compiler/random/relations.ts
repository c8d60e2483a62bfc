/**
 * A seeded random kernel of few, small variables, related by sums and comparisons and hardly ever narrowed.
 * Its runs reach the ends of their ranges, so an interval that is one too tight shows.
 */
import { Random } from "../../../host/math/random.js";
import { COMPARISONS } from "./expressions.js";

export function relationalProgram(seed: number): string {
  const random = new Random(seed);
  const assignable = ["a", "b", "c", "this.f", "this.g"];
  let names = 0;
  let readable = ["a", "b", "c", "a", "b", "this.f", "this.g", "data.length"];
  let inLoop = false;
  let inHelper = true;

  const small = (): number => random.integer(-2, 4);
  const variable = (): string => random.pick([...readable, ...readable.slice(-2)]);
  const element = (): string =>
    `${inHelper || random.uniform() < 0.9 ? "this.list" : "(flag ? this.list : this.spare)"}[${random.pick([`${variable()} & 3`, `${random.integer(0, 3)}`])}]`;
  const value = (depth = 2): string => {
    if (depth === 0)
      return random.pick([variable, variable, variable, variable, element, () => `(${small()})`])();
    const sub = (): string => value(random.integer(0, depth - 1));
    return random.pick([
      sub,
      () => `(${sub()} + ${sub()})`,
      () => `(${sub()} - ${sub()})`,
      () => `(${sub()} - ${sub()})`,
      () => `(${sub()} + ${small()})`,
      () => `(${small()} * ${sub()})`,
      () => `${random.pick(["shr", "roundShift"])}(${sub()}, ${random.integer(1, 2)})`,
      () => `div(${sub()}, ${random.integer(2, 4)})`,
      () => `Math.${random.pick(["min", "max"])}(${sub()}, ${sub()})`,
      () => `Math.abs(${sub()})`,
      () =>
        ((x, y) =>
          `(${x} + shr((${y} - ${x}) * ${random.pick(["q", "p", "(4 - q)"].map((t) => (inHelper ? "y" : t)))}, 2))`)(
          variable(),
          variable(),
        ),
      () => ((x) => `(${x} + clamp(${sub()} - ${x}, ${small()}, 2))`)(variable()),
      () => `(${sub()} % (Math.abs(${sub()}) + 1))`,
      () => `(${test(0)} ? ${sub()} : ${sub()})`,
      () => (inHelper ? sub() : `this.gap(${sub()}, ${sub()})`),
    ])();
  };
  const test = (depth = 1): string => {
    const kind = random.integer(0, 9);
    if (kind === 0 && depth > 0) return `(${test(0)} ${random.pick(["&&", "||"])} ${test(0)})`;
    if (kind === 2 && !inHelper) return "flag";
    if (kind === 1 && !inHelper) return `this.below(${value(0)}, ${value(0)})`;
    return `${value(depth)} ${random.pick(COMPARISONS)} ${value(random.integer(0, depth))}`;
  };
  const block = (depth: number, ...added: string[]): string => {
    const outer = readable;
    readable = [...readable, ...added];
    const lines = Array.from({ length: random.integer(1, 3) }, () => statement(depth));
    readable = outer;
    return `{\n${lines.join("\n")}\n}`;
  };
  const loop = (depth: number): string => {
    const i = `i${names++}`;
    const end = (): string => `clamp(${value(1)}, -4, 6)`;
    const head = random.pick([
      () => `for (let ${i} = 0; ${i} < data.length; ${i}++)`,
      () => `for (let ${i} = 0; ${i} < 4; ${i}++)`,
      () => `for (let ${i} = ${end()}; ${i} < Math.min(${value(1)}, 5); ${i} += ${random.integer(1, 2)})`,
      () => `for (let ${i} = ${end()}; ${i} >= ${small()} && ${test(0)}; ${i}--)`,
    ])();
    const outer = inLoop;
    inLoop = true;
    const text = `${head} ${block(depth - 1, i)}`;
    inLoop = outer;
    return text;
  };
  const statement = (depth: number): string => {
    const target = random.pick(assignable);
    const name = `t${names++}`;
    const simple = [
      () => `${target} = ${value()};`,
      () => `${target} ${random.pick(["+=", "-="])} ${random.pick(["1", "2", `Math.sign(${value(0)})`])};`,
      () => `${target} += shr(${value(0)} - ${target}, ${random.integer(1, 2)});`,
      () => `${element()} ${random.pick(["=", "+="])} clamp(${value(1)}, -3, 3);`,
      () =>
        `for (let ${name} = 0; ${name} < ${random.integer(3, 4)}; ${name}++) this.list[${name}] ${random.pick(["=", "+="])} ${small()} + ${name};`,
      () => `if (${test()}) ${inLoop ? random.pick(["break", "continue"]) : `return ${value(1)}`};`,
      () => [`const ${name} = ${value()};`, (readable = [...readable, name])][0],
      () => [`const ${name} = ${value()};`, (readable = [...readable, name])][0],
    ];
    const nested = [
      () => `if (${test()}) ${block(depth - 1)} else ${block(depth - 1)}`,
      () => `if (${test()}) ${block(depth - 1)}`,
      () => loop(depth),
    ];
    return random.pick(depth > 0 && random.uniform() < 0.5 ? nested : simple)();
  };

  const inEntry = readable;
  readable = ["x", "y", "this.f"];
  const helpers = `private gap(x: number, y: number) { return ${value()}; }\nprivate below(x: number, y: number) { return ${test()}; }`;
  [readable, inHelper] = [inEntry, false];
  const body = Array.from({ length: random.integer(3, 6) }, () => statement(2));
  return `import { clamp, div, expectRange, roundShift, shr, type Int, type UInt } from "shiftadd/runtime";
export class Kernel {
f = 0; g = 1; list = new Int32Array(4); spare = new Int32Array(4);
${helpers}
step(p: Int<3>, q: UInt<2>, data: Int8Array) {
expectRange(data.length, 0, 5);
this.f = clamp(this.f, -3, 3); this.g = clamp(this.g, 0, 4);
for (let n = 0; n < 4; n++) this.spare[n] = this.list[n] = clamp(this.list[n], -2, 2);
let a = p, b = q, c = 0;
const flag = a ${random.pick(["<", ">=", "==="])} b - this.f;
${body.join("\n")}
${random.uniform() < 0.5 ? `return ${value()};` : `return this.list[${value(1)}];`}
}
}`;
}
