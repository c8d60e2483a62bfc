/** The members of a class. They have few names, so that a subclass overrides its base, and their #private names clash. */
import { integer } from "./expressions.js";
import { functionParts } from "./statements.js";
import { BOOLEAN, fit, literal, newArray, signed, UNIONS, value } from "./types.js";

export const onThis = (binding) => ({ ...binding, text: `this.${binding.text}`, root: "this" });

export function signature(s, takesArrays) {
  const param = () =>
    s.oneOf(
      [6, () => s.pick(...s.style.scalars)],
      [1, () => BOOLEAN],
      [s.has("unions") ? 5 : 0, () => s.pick(...UNIONS)],
    );
  const count = takesArrays ? s.pick(0, 1, 2, 2) : 0;
  return {
    params: Array.from({ length: s.integer(1, 2) }, param),
    arrays: Array.from({ length: count }, () => s.pick(...s.style.elements)),
    result: s.pick(
      signed(53),
      signed(32),
      signed(32),
      ...s.style.scalars,
      takesArrays && count ? undefined : BOOLEAN,
    ),
  };
}

/** An expression that shows the state in `bindings`, and element `n` of each array. */
export function digest(bindings) {
  const shown = ({ kind, text, type, length, writable }) => {
    if (!writable) return [];
    if (kind === "boolean") return [`Number(${text})`];
    const read = kind === "array" ? `${text}[n % ${length}]` : text;
    return [type.bits > 33 ? `${read} % 65521` : read];
  };
  return bindings.flatMap(shown).join(" + ");
}

const ORDER = ["#g", "#m", "gain", "calc", "step", "run"];

/** Collects one class: its lines, the statements after it, and the members that its subclass inherits. */
export class Writer {
  lines = [];
  after = [];
  members = [];
  /** Its own state, for `peek`. */
  state = [];
  surface = [];

  constructor(s, name, base) {
    Object.assign(this, { s, name, base });
    this.members = base?.members.filter(({ text }) => !text.startsWith("#")) ?? [];
    this.statics = (base?.statics ?? []).flatMap((binding) => [
      binding,
      // A write through the subclass would make a second property, which is refused.
      { ...binding, text: binding.text.replace(base.name, name), writable: s.chance(0.03) },
    ]);
  }

  get scope() {
    return this.s.plus(...this.members.map(onThis), ...this.statics);
  }

  add(text, binding) {
    this.members = this.members.filter((other) => other.text !== text || other.kind !== binding.kind);
    this.members.push({ ...binding, text });
  }

  inherits(text) {
    return !!this.base?.members.some((member) => member.text === text);
  }

  field(text, binding, rest) {
    if (this.inherits(text) && !text.startsWith("#")) return;
    this.lines.push(`${text}${rest};`);
    this.add(text, binding);
    this.state.push(onThis({ ...binding, text }));
  }

  fields() {
    const { s, name } = this;
    const scalar = (type) => ({ kind: "integer", type, writable: true });
    for (const text of [...s.some(0.45, ["v"]), ...s.some(s.has("private") ? 0.7 : 0, ["#v", "#w"])]) {
      const type = s.pick(...s.style.scalars);
      this.field(text, scalar(type), `${s.pick(`: ${type.name}`, "")} = ${literal(s, type)}`);
    }
    if (s.chance(0.2)) this.field("flip", { kind: "boolean", writable: true }, " = false");
    const arrays = s.has("vectors") || s.has("choices") ? 0.55 : 0.15;
    for (const text of s.some(name === "Part" ? arrays / 2 : arrays, [
      "xs",
      s.has("private") ? "#xs" : "ys",
    ])) {
      const { binding, annotation, contents } = newArray(s, true);
      this.field(text, binding, `${annotation} = ${contents}`);
    }
    if (s.shape.length > 0) {
      for (const text of s.some(0.6, ["left", "right"]))
        this.field(text, { kind: "object" }, ` = new Part(${s.integer(0, 9)})`);
      if (s.chance(0.5)) this.field("parts", { kind: "list", length: 2 }, " = [new Part(1), new Part(2)]");
    }
    if (!s.has("statics") || this.statics.length > 0) return;
    const type = s.pick(...s.style.scalars);
    if (s.chance(0.65)) {
      this.lines.push(`static count: ${type.name} = ${literal(s, type)};`);
      this.statics.push({ ...scalar(type), text: `${name}.count` });
    } else {
      this.lines.push(`declare shared: ${type.name};`);
      this.after.push(`${name}.prototype.shared = ${literal(s, type)};`);
      this.statics.push({ ...scalar(type), text: `${name}.prototype.shared` });
      this.add("shared", { ...scalar(type), writable: s.chance(0.05) });
    }
    this.state.push(this.statics[0]);
  }

  /** The scope for a member, which may use only those before it in `ORDER`, so that none recurses. */
  scopeFor(text) {
    const later = ORDER.slice(ORDER.indexOf(text)).map((name) => `this.${name}`);
    const { scope } = this;
    return scope.but({ bindings: scope.bindings.filter((binding) => !later.includes(binding.text)) });
  }

  accessor(text, type, isSettable) {
    const { s } = this;
    const scope = this.scopeFor(text);
    const inherited =
      this.inherits(text) && text[0] !== "#" && s.chance(0.3)
        ? [{ kind: "integer", type, text: `super.${text}`, root: "this" }]
        : [];
    this.lines.push(
      `get ${text}(): ${type.name} { return ${fit(s, integer(scope.plus(...inherited), 1), type)}; }`,
    );
    if (isSettable) {
      const place = scope.find("integer", ({ writable }) => writable);
      const keeps = place ? `${place.text} = ${fit(s, value("a", type.bits), place.type)};` : "";
      const { head, body } = functionParts(scope, { params: [type] }, 1);
      const isSimple = place?.root !== "a" && s.chance(0.6);
      this.lines.push(
        `set ${text}${isSimple ? `(a: ${type.name}) { ${keeps} }` : `${head.replace(": void", "")} ${body}`}`,
      );
      this.add(text, { kind: "setter", type });
    }
    this.add(text, { kind: "integer", type });
    if (text[0] !== "#") this.surface.push(text, ...(isSettable ? [`set_${text}`] : []));
  }

  method(text, shape, size, access = "") {
    const { s, name } = this;
    const isPublic = text[0] !== "#" && !access;
    const callable = shape.arrays.length === 0 && { kind: "method", ...shape };
    const own = this.scopeFor(text);
    const scope =
      callable && this.inherits(text) && text[0] !== "#"
        ? own.plus({ ...callable, text: `super.${text}`, root: "this" })
        : own;
    const self = () => s.has("this") && s.chance(0.5) && name;
    const isArrow = isPublic && name !== "Base" && s.has("function fields") && s.chance(0.4);
    const { head, body } = functionParts(scope, { ...shape, self: !isArrow && self() }, size);
    const decorator =
      isPublic && s.has("decorators") && s.chance(0.6)
        ? s.pick("@keep ", "@keep ", "@note ", "@note ", shape.result?.bits > 8 ? "@limit " : "")
        : "";
    this.lines.push(
      isArrow ? `${text} = ${head} => ${body};` : `${decorator}${access}${text}${head} ${body}`,
    );
    if (isPublic && !isArrow && s.has("function fields") && s.chance(0.4) && name === "Kernel")
      this.binds = `${this.binds ?? ""} this.${text} = this.${text}.bind(this);`;
    if (isPublic && s.has("patches") && s.chance(0.5)) this.patch(text, shape, self());
    if (callable) this.add(text, callable);
    if (isPublic) this.surface.push(text);
  }

  /** A function from outside the class, which sees no #private or protected member. */
  patch(text, shape, self) {
    const own = this.scopeFor(text);
    const scope = own.but({ bindings: own.bindings.filter((binding) => !/#|this\.calc/.test(binding.text)) });
    const { head, body } = functionParts(scope, { ...shape, self }, 1);
    this.after.push(`${this.name}.prototype.${text} = function ${head} ${body};`);
    this.surface.push(text);
  }

  /** Methods and accessors. `shapes` has one signature for each name, which overrides keep. */
  functions(shapes, odds) {
    const { s } = this;
    if (s.has("private") && s.chance(0.3)) this.accessor("#g", s.pick(...s.style.scalars), s.chance(0.3));
    if (s.has("private") && s.chance(0.5)) this.method("#m", signature(s), s.pick(0, 1));
    if (s.has("accessors") && s.chance(0.7)) this.accessor("gain", shapes.gain, s.has("setters"));
    if (s.chance(odds.calc))
      this.method("calc", shapes.calc, s.pick(0, 1), this.name === "Part" ? "" : "protected ");
    if (s.chance(odds.step)) this.method("step", shapes.step, 1);
    if (s.chance(odds.run)) this.method("run", shapes.run, s.integer(2, 3));
  }

  peek(more) {
    const inherited = this.base?.surface.includes("peek") ? "super.peek(n)" : "";
    const shown = [digest([...this.state, ...more]), inherited].filter(Boolean).join(" + ");
    if (!shown) return;
    this.lines.push(`peek(n: U8): number { return ${shown}; }`);
    this.surface.push("peek");
  }

  text(head) {
    return [`${head} {`, ...this.lines, "}", ...this.after].join("\n");
  }
}
