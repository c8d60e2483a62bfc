/** A small seeded program. Each takes a few features at random, and the grammar mixes those freely. */
import { Random } from "../../../host/math/random.js";
import { kernelClasses, partClass } from "./classes.js";
import { digest, signature } from "./members.js";
import { Scope } from "./scope.js";
import { functionParts, FUNCTIONS, helper, VALUES } from "./statements.js";
import { anyWidth, ELEMENTS, literal, newArray, signed } from "./types.js";

/** The share of programs that has each feature. */
const FEATURES = {
  classes: 0.7,
  inheritance: 0.35,
  private: 0.3,
  statics: 0.25,
  accessors: 0.25,
  setters: 0.6,
  "function fields": 0.12,
  decorators: 0.08,
  patches: 0.08,
  parts: 0.2,
  vectors: 0.4,
  choices: 0.35,
  identity: 0.3,
  undefined: 0.12,
  unions: 0.12,
  shadows: 0.25,
  this: 0.08,
  effects: 0.3,
};

/** Every stage takes time in step with a program's size. */
const MOST_CHARACTERS = 1300;

const DECORATORS = {
  keep: "function keep(method, _context) { return method; }",
  note: "function note(_method, _context) {}",
  limit:
    "function limit(method, _context) { return function (...args) { return clamp(method.apply(this, args), 0, 100); }; }",
};

const IMPORTS = {
  "": "clamp div expectLength expectRange roundShift sat sat16 sat32 shr wrap wrap16 wrap32",
  "type ": "I8 I16 I32 Int U8 U16 U32 UInt",
};

/** The import of what `body` uses from the runtime, and then `body`. */
export function withImports(body) {
  const words = new Set(body.match(/\w+/g));
  const used = Object.entries(IMPORTS).flatMap(([mark, names]) =>
    names.split(" ").flatMap((name) => (words.has(name) ? [mark + name] : [])),
  );
  return `import { ${used.join(", ")} } from "shiftadd/runtime";\n${body}\n`;
}

/** Few types and one length, so that a program's arrays can stand for each other. */
function firstScope(random) {
  const s = new Scope(random);
  const element = s.pick(...ELEMENTS);
  const elements = [element, element, s.pick(...ELEMENTS)];
  const style = {
    features: new Set(Object.keys(FEATURES).filter((name) => s.chance(FEATURES[name]))),
    elements,
    stored: s.chance(0.4) ? [element, ...Array(2).fill(anyWidth(s))] : elements,
    scalars: [signed(16), s.pick(...ELEMENTS), s.pick(signed(8), signed(32), anyWidth(s))],
    word: s.pick(signed(16), signed(32), signed(32), signed(44)),
    length: s.pick(4, 9, 32, 35, 40, 64, 67),
  };
  return s.but({ style });
}

/** The module's constants, variables and helpers, and the scope that has them. */
function moduleLevel(first) {
  let s = first;
  const lines = [];
  const add = (name, binding, line) => {
    lines.push(line);
    s = s.declare(name, { ...binding, isGlobal: true });
  };
  const isAlone = !s.has("classes");
  for (const name of s.some(isAlone || s.has("shadows") ? 0.3 : 0.08, VALUES)) {
    const [type, writable] = [s.pick(...s.style.scalars), s.chance(0.75)];
    add(
      name,
      { kind: "integer", type, writable },
      `${writable ? "let" : "const"} ${name}: ${type.name} = ${literal(s, type)};`,
    );
  }
  for (const name of s.some(isAlone ? 0.55 : 0.15, ["TABLE", "us", "vs"])) {
    const { binding, annotation, contents } = newArray(s, name !== "TABLE");
    add(name, binding, `const ${name}${annotation} = ${contents};`);
  }
  if (s.has("identity") && s.chance(0.4))
    for (const [name, text] of [["UP", "up"], ["DOWN", "down"], ...s.some(0.3, [["RISE", "up"]])])
      add(name, { kind: "string" }, `const ${name} = "${text}";`);
  for (const name of s.some(s.has("shadows") || s.has("choices") ? 0.45 : 0.15, FUNCTIONS))
    add(name, { kind: "function" }, helper(s.but({ inLoop: true }), name));
  if (s.has("undefined") && s.chance(0.25))
    add("maybe", { kind: "partial", params: [s.style.word, s.style.word] }, helper(s, "maybe", true));
  if (s.has("undefined") && s.chance(0.2)) {
    const finds = `for (let i = 0; i < p.length; i++) if (p[i] ${s.pick("===", ">", "<")} a) return i;`;
    add(
      "search",
      { kind: "search" },
      `function search(p, a: number) { ${finds} ${s.pick("", "return -1;")} }`,
    );
  }
  if (s.has("parts")) {
    const { text, shape } = partClass(s);
    lines.push(text);
    s = s.but({ shape });
    if (isAlone) add("one", { kind: "object" }, "const one = new Part(7);");
    if (isAlone)
      add("many", { kind: "list", length: 3 }, "const many = [new Part(1), new Part(2), new Part(3)];");
  }
  return { s, lines };
}

function draft(first) {
  const { s, lines } = moduleLevel(first);
  const surface = [];
  if (s.has("classes")) {
    const classes = kernelClasses(s);
    lines.push(classes.text);
    surface.push(...classes.surface);
  }
  if (!s.has("classes") || s.chance(0.08)) {
    const { head, body } = functionParts(s, signature(s, true), s.integer(2, 3));
    lines.push(`export function main${head} ${body}`);
    surface.push("main");
  }
  if (!s.has("classes") && digest(s.bindings)) {
    lines.push(`export function peek(n: U8): number { return ${digest(s.bindings)}; }`);
    surface.push("peek");
  }
  const body = lines.join("\n");
  const decorators = Object.keys(DECORATORS).filter((name) => body.includes(`@${name} `));
  return { source: withImports([...decorators.map((name) => DECORATORS[name]), body].join("\n")), surface };
}

/** The source, and the names of the entry points that it must have. Of the drafts of one style, a short one is kept. */
export function mixedProgram(seed) {
  const first = firstScope(new Random(seed));
  let best = draft(first);
  for (let left = 8; left > 0 && best.source.length > MOST_CHARACTERS; left--) {
    const next = draft(first);
    if (next.source.length < best.source.length) best = next;
  }
  return best;
}
