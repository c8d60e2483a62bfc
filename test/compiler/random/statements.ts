/** Random statements. Every loop ends, whatever its body does. */
import { Expressions, type Variable } from "./expressions.js";

export const TYPES: (Variable & { type: string })[] = [
  ["Int<3>", 2],
  ["Int<5>", 4],
  ["I8", 7],
  ["I16", 15],
  ["I16", 15],
  ["Int<24>", 23],
  ["I32", 31],
  ["Int<33>", 32],
  ["Int<53>", 52],
  ["UInt<2>", 2],
  ["UInt<4>", 4],
  ["U8", 8],
  ["U16", 16],
  ["U32", 32],
  ["UInt<53>", 53],
].map(([type, bits]) => ({ type, bits, text: "", use: "free", unsigned: type.startsWith("U") }));

export class Statements extends Expressions {
  /** The enclosing statements that a jump can leave. */
  targets: { label: string; isLoop: boolean }[] = [];
  /** What `return` must give. */
  result: Variable | undefined;
  names = 0;

  name(stem: string): string {
    return `${stem}${this.names++}`;
  }

  block(depth: number, declared: Variable[] = [], count = this.random.integer(1, 3)): string {
    const outer = this.scope;
    this.scope = { ...outer, variables: [...outer.variables, ...declared], booleans: [...outer.booleans] };
    const lines = Array.from({ length: count }, () => this.statement(depth));
    this.scope = outer;
    return `{\n${lines.join("\n")}\n}`;
  }

  declaration(): string {
    const { random, scope } = this;
    const text = this.name(random.pick(["v", "v", "v", "int", "_N", "größe"]));
    const kind = random.integer(0, 9);
    if (kind === 0) {
      const value = this.boolean();
      scope.booleans.push({ text, bits: 1, use: "free" });
      return `let ${text} = ${value};`;
    }
    if (kind <= 3) {
      const bits = random.pick([20, 29, 50]);
      const value = this.integer(random.pick([3, bits - 4]), 1);
      scope.variables.push({ text, bits, use: "total" });
      return `let ${text} = ${value};`;
    }
    const type = random.pick(TYPES);
    const value = this.valueFor(type);
    const late =
      kind === 4 ? `; if (${this.condition()}) ${text} = ${this.valueFor(type, 1)}; else ${text}` : "";
    scope.variables.push({ ...type, text, use: kind >= 7 ? "fixed" : "free" });
    return `${kind >= 7 ? "const" : "let"} ${text}${this.chance(0.4) ? `: ${type.type}` : ""}${late} = ${value};`;
  }

  /** Something that can be assigned. */
  place(): Variable | undefined {
    const { variables, arrays } = this.scope;
    const all = [...variables, ...arrays].filter(({ use }) => use !== "fixed");
    const chosen = all.length > 0 ? this.random.pick(all) : undefined;
    if (!chosen || !arrays.includes(chosen)) return chosen;
    const index = this.index(chosen, 1);
    return index ? { ...chosen, text: `${chosen.text}[${index}]` } : undefined;
  }

  assignment(): string {
    const { random } = this;
    const target = this.place();
    if (!target) return this.declaration();
    const { text, bits, use } = target;
    if (use === "total") {
      const step = (): string => this.integer(random.pick([2, bits - 14]));
      return random.pick([
        () => `${text} += ${step()};`,
        () => `${text} -= ${step()};`,
        () => `${text}${random.pick(["++", "--"])};`,
        () => `${text} = ${step()};`,
        () => `${text} = Math.${random.pick(["min", "max"])}(${text}, ${step()});`,
        () => `${text} = ${this.condition()} ? ${text} + ${step()} : ${text};`,
        () => `${text} %= ${random.integer(2, 9)};`,
      ])();
    }
    const isSimple = /^[\w.]+$/.test(text);
    if (isSimple && bits <= 24 && this.chance(0.3)) {
      const shift = random.integer(1, 4);
      const top = random.integer(1, 2 ** bits - 2);
      return random.pick([
        `${text} += ((${this.valueFor(target, 1)}) - ${text}) >> ${shift};`,
        `if (${text} < ${top}) ${text}++; else ${text} = 0;`,
        `${text} = ${text} >= ${top} ? 0 : ${text} + 1;`,
        `${text} >>= ${shift};`,
        `${text} &= ${top};`,
      ]);
    }
    return `${text} = ${this.valueFor(target)};`;
  }

  loop(depth: number): string {
    const { random, scope } = this;
    const [i, label] = [this.name("i"), this.name("loop")];
    const n = random.integer(1, 9);
    const array = scope.arrays.length > 0 ? random.pick(scope.arrays) : undefined;
    const body = (counter: Partial<Variable> = {}): string => {
      this.targets.push({ label, isLoop: true });
      const text = this.block(depth - 1, [{ text: i, bits: 5, use: "fixed", ...counter }]);
      this.targets.pop();
      return text;
    };
    const small = (): string => `clamp(${this.integer(6, 1)}, -3, ${n})`;
    const overArray = array && [
      () =>
        `${label}: for (let ${i} = 0; ${i} < ${array.text}.length; ${i}++) ${body({ indexes: array.text, bits: 6 })}`,
      () =>
        `${label}: for (let ${i} = ${array.text}.length - 1; ${i} >= 0; ${i}--) ${body({ indexes: array.text, bits: 6 })}`,
      () => `${label}: for (const ${i} of ${array.text}) ${body({ bits: array.bits })}`,
    ];
    const counted = [
      () =>
        `${label}: for (let ${i} = ${small()}; ${i} ${random.pick(["<", "<="])} ${small()}; ${i} += ${random.integer(1, 3)}) ${body()}`,
      () => `${label}: for (let ${i} = ${n}; ${i} !== 0; ${i}--) ${body()}`,
      () =>
        `${label}: for (let ${i} = 1; ${i} <= ${2 * n}; ${i} ${random.pick(["<<= 1", "*= 3"])}) ${body()}`,
      () => `${label}: for (let ${i} = 0, ${i}b = ${n}; ${i} < ${i}b; ${i}++, ${i}b--) ${body()}`,
      () => `{ let ${i} = ${small()}; ${label}: while (${i}-- > 0) ${body()} }`,
      () => `{ let ${i} = 0; ${label}: do ${body()} while (++${i} < ${n}); }`,
      () =>
        `{ let ${i} = 0; ${label}: do { ${i}++; ${body()} } while (${i} < ${n} && ${this.condition(0)}); }`,
      () =>
        `{ let ${i} = ${this.integer(31, 1)} & 31; ${label}: while (${i} > 0 && ${this.condition(0)}) { ${i} >>= 1; ${body()} } }`,
      () => `{ let ${i} = 0; ${label}: for (;;) { if (${i} >= ${n}) break; ${i}++; ${body()} } }`,
    ];
    return random.pick(overArray && this.chance(0.5) ? overArray : counted)();
  }

  switch(depth: number): string {
    const { random } = this;
    const label = this.name("cases");
    const heads = random.distinct(random.integer(1, 4), 7).map((value) => `case ${value - 2}:`);
    if (this.chance(0.6)) heads.splice(random.integer(0, heads.length), 0, "default:");
    const value = this.integer(random.pick([2, 3, 40]), 1);
    this.targets.push({ label, isLoop: false });
    const cases = heads.map(
      (head) =>
        `${head} ${this.chance(0.8) ? this.block(depth - 1, [], 1) : ""} ${this.chance(0.6) ? "break;" : ""}`,
    );
    this.targets.pop();
    return `${label}: switch (${value}) {\n${cases.join("\n")}\n}`;
  }

  jump(): string {
    const target = this.targets.length > 0 && this.chance(0.8) ? this.random.pick(this.targets) : undefined;
    if (!target)
      return `if (${this.condition()}) return${this.result ? ` ${this.valueFor(this.result, 1)}` : ""};`;
    const isBare = target === this.targets.at(-1) && target.isLoop && this.chance(0.5);
    return `if (${this.condition()}) ${target.isLoop && this.chance(0.5) ? "continue" : "break"}${isBare ? "" : ` ${target.label}`};`;
  }

  arrayMethod(): string {
    const { random } = this;
    const arrays = this.scope.arrays.filter(({ length }) => length !== undefined);
    const writable = arrays.filter(({ use }) => use === "free");
    if (writable.length === 0) return this.assignment();
    const to = random.pick(writable);
    const from = random.pick(arrays);
    const at = (): number => random.integer(0, to.length - 1);
    const fits = from.length <= to.length && from.bits <= to.bits && !!from.unsigned === !!to.unsigned;
    if (fits && this.chance(0.6))
      return `${to.text}.set(${from.text}, ${random.integer(0, to.length - from.length)});`;
    const [a, b] = [`${to.text}[${at()}]`, `${to.text}[${at()}]`];
    return random.pick([
      () =>
        `${to.text}.fill(${this.valueFor(to, 1)}${random.pick(["", `, ${at()}`, `, ${at()}, ${at()}`])});`,
      () => `${to.text}.copyWithin(${at()}, ${at()});`,
      () => `[${a}, ${b}] = [${b}, ${a}];`,
    ])();
  }

  statement(depth: number): string {
    const { random, scope } = this;
    const kind = random.integer(0, depth > 0 ? 21 : 12);
    if (kind <= 2) return this.declaration();
    if (kind <= 8) return this.assignment();
    if (kind === 9) return this.jump();
    if (kind === 10) return this.arrayMethod();
    if (kind === 11 && scope.callables.length > 0)
      return `${this.call(random.pick(scope.callables), 1) ?? ""};`;
    if (kind <= 12)
      return scope.booleans.length > 0
        ? `${random.pick(scope.booleans).text} ${random.pick(["=", "&&=", "||="])} ${this.boolean()};`
        : this.assignment();
    if (kind <= 15)
      return `if (${this.condition()}) ${this.block(depth - 1)}${this.chance(0.5) ? ` else ${this.block(depth - 1)}` : ""}`;
    if (kind <= 19) return this.loop(depth);
    if (kind === 20) return this.switch(depth);
    const label = this.name("block");
    this.targets.push({ label, isLoop: false });
    const text = this.block(depth - 1);
    this.targets.pop();
    return `${label}: ${text}`;
  }

  /** A function's body. It ends by folding its locals into the result, so that a wrong one shows. */
  body(result: Variable | undefined, count: number, depth: number): string {
    this.result = result;
    const lines = Array.from({ length: count }, () => this.statement(depth));
    const mixed = this.scope.variables.slice(-5).map(({ text }) => `wrap(${text}, 45) + shr(${text}, 45)`);
    if (!result || result.unsigned || this.chance(0.2))
      return [...lines, result ? `return ${this.valueFor(result)};` : ""].join("\n");
    return [...lines, `return wrap(${[this.integer(50), ...mixed].join(" + ")}, ${result.bits + 1});`].join(
      "\n",
    );
  }
}
