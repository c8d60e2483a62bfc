/** Statements, blocks and function bodies. Names come from tiny pools, so that they shadow each other. */
import { assignment, callOf, condition, integer, sum, typed } from "./expressions.js";
import { header, recurrence, vectorLoop } from "./loops.js";
import { named, reference } from "./references.js";
import { BOOLEAN, fit, signed, value, within } from "./types.js";

export const VALUES = ["a", "b", "c", "d"];
export const FUNCTIONS = ["f", "g"];

const isWritable = ({ writable }) => writable;
const isFixed = ({ length, most }) => length === most;

/** Statements that give `name` a value, and its binding. */
function declaration(s, name) {
  const constant = (binding) => binding && { text: `const ${name} = ${binding.text};`, binding };
  const variable = (annotation, type, more) => ({
    text: `let ${name}${annotation} = ${typed(s, type, 1)};`,
    binding: { kind: "integer", type, writable: true, ...more },
  });
  const type = s.pick(...s.style.scalars);
  return s.oneOf(
    [
      2,
      () => {
        const { text, bits } = integer(s, 2);
        return constant({ kind: "integer", text, type: signed(bits) });
      },
    ],
    [2, () => variable(s.pick("", `: ${type.name}`), type)],
    [1.5, () => variable("", signed(16), { grows: true, bits: 32 })],
    [0.5, () => constant({ kind: "boolean", text: condition(s, 1) })],
    [
      s.has("choices") ? 4 : 0.5,
      () => constant(reference(s, s.pick("array", "array", "object", "function", "string"), 1)),
    ],
    [s.has("vectors") && !s.inLoop ? 5 : 0, () => vectorLoop(s, name)],
    [s.inLoop ? 0 : s.has("choices") ? 2 : 0.3, () => recurrence(s, name)],
  );
}

function arrayMethod(s) {
  const to = reference(s, "array", 0, isWritable);
  if (!to) return undefined;
  const place = () => s.integer(0, to.length);
  const set = () => {
    const from = s.find("array", ({ type, most }) => type.name === to.type.name && most <= to.length);
    return from && `${to.text}.set(${from.text}${s.pick("", `, ${s.integer(0, to.length - from.most)}`)});`;
  };
  return s.oneOf(
    [
      2,
      () =>
        `${to.text}.fill(${s.pick("0", typed(s, to.type, 0))}${s.pick("", "", `, ${place()}`, `, 1, ${place()}`)});`,
    ],
    [to.isTyped ? 2 : 0, set],
    [
      isFixed(to) ? 1 : 0,
      () => `${to.text}.copyWithin(${s.pick("1, 0", "0, 1", `${place()}, ${place()}, ${place()}`)});`,
    ],
  );
}

/** All the clauses share one scope. A name that one declares is unset if control enters at a later one. */
function switchOn(s) {
  const name = s.pick(...VALUES);
  const { scope, functions } = hoist(s.without([name]).but({ room: 0 }));
  const declared = declaration(scope.but({ inLoop: true }), name);
  const after = scope.declare(name, { ...declared.binding, text: name, root: name, isGlobal: false });
  const end = () => s.pick("break;", "break;", "");
  return `switch (${within(s, integer(s, 0), 32).text} & 3) {
case 0: ${statement(scope)} ${end()}
case 1: ${declared.text} ${statement(after)} ${end()}
${s.pick("default", "case 3")}: ${functions} ${statement(s.chance(0.08) ? after : scope)}
}`;
}

function forOf(s, nested) {
  const [name, over] = [s.pick(...VALUES), s.oneOf([2, () => s.find("list")], [1, () => s.find("array")])];
  if (!over || over.root === name) return undefined;
  const binding = over.kind === "list" ? { kind: "object" } : { kind: "integer", type: over.type };
  return `for (const ${name} of ${over.text}) ${block(nested.declare(name, binding).but({ inLoop: true }))}`;
}

function statement(s) {
  const nested = s.but({ room: s.room - 1 });
  const [nests, loops] = [Number(s.room > 0), Number(s.room > 0 && !s.inLoop)];
  const ended = (text) => text && `${text};`;
  const loop = () => {
    const { text, inner } = header(nested, s.chance(0.4) && s.find("array"));
    return `${text} ${block(inner)}`;
  };
  const call = () => {
    const method = named(s, "method", 0);
    return method && callOf(s, method, 0);
  };
  const flip = () => {
    const flag = s.find("boolean", isWritable);
    return flag && `${flag.text} = ${s.pick(`!${flag.text}`, condition(s, 0))};`;
  };
  const leave = () => `if (${condition(s, 0)}) return ${s.result ? typed(s, s.result, 1) : ""};`;
  return (
    s.oneOf(
      [7, () => ended(assignment(s, s.integer(1, 2))?.text)],
      [1, () => ended(call())],
      [2, flip],
      [0.5, leave],
      [s.inLoop ? 0 : s.has("vectors") ? 2 : 0.2, () => arrayMethod(s)],
      [s.has("vectors") && !s.inLoop ? 5 : 0, () => vectorLoop(s)?.text],
      [
        1.5 * nests,
        () => `if (${condition(s, 1)}) ${block(nested)}${s.chance(0.3) ? ` else ${block(nested)}` : ""}`,
      ],
      [s.has("shadows") ? nests : 0, () => block(nested)],
      [s.has("shadows") ? 1.5 * nests : 0, () => switchOn(s)],
      [1.5 * loops, loop],
      [0.7 * loops, () => forOf(s, nested)],
    ) ?? ""
  );
}

/** Perhaps an inner function, which its whole block can call. */
function hoist(s) {
  if (!s.has("shadows") || s.isInner || !s.chance(0.2)) return { scope: s, functions: "" };
  const name = s.pick(...FUNCTIONS);
  const seen = s.without([name]);
  const functions = helper(
    (s.chance(0.05) ? seen.without(["this"]) : seen.outermost()).but({ isInner: true }),
    name,
  );
  return { scope: s.declare(name, { kind: "function" }), functions };
}

/** `count` statements and some declarations, then what `finish` gives. `taken` cannot be declared again. */
function statements(outer, count, taken, finish) {
  const names = outer.some(
    count > 1 ? 0.4 : 0.12,
    VALUES.filter((name) => !taken.includes(name)),
  );
  // Until it is declared, a name of this block cannot be used, not even for what it shadows.
  const hoisted = hoist(outer.chance(0.01) ? outer : outer.without(names));
  let s = hoisted.scope;
  const lines = [];
  while (names.length + count > 0) {
    if (names.length > 0 && (count === 0 || s.chance(0.7))) {
      const name = names.pop();
      const { text, binding } = declaration(s, name);
      lines.push(text);
      s = s.declare(name, { ...binding, text: name, root: name, isGlobal: false, isOwn: true });
    } else {
      lines.push(statement(s));
      count--;
    }
  }
  lines.push(finish?.(s));
  lines.splice(s.pick(0, lines.length), 0, hoisted.functions);
  return lines.filter(Boolean).join(lines.length > 3 ? "\n" : " ");
}

const block = (s) => `{ ${statements(s, 1, [])} }`;

/** The result takes in the function's own variables, or a fault in them would go unseen. */
function returned(s, result) {
  if (result === BOOLEAN) return condition(s, 1);
  const own = s
    .all("integer", ({ isOwn }) => isOwn)
    .map(({ text, bits, type }) => value(text, bits ?? type.bits));
  return fit(
    s,
    own.reduce((a, b) => sum(s, a, b), integer(s, own.length > 0 ? 1 : 2)),
    result,
  );
}

/** Array parameters p and q, and their contracts: fixed lengths, or a free one that both share. */
function arrayParameters(s, types) {
  const isFree = s.chance(0.3);
  const bindings = types.map((type, i) => {
    const most = s.style.length - (i === 0 && !isFree && s.chance(0.25) ? s.integer(1, 3) : 0);
    const lengths = isFree ? { length: 1, most, group: "p" } : { length: most, most };
    return { kind: "array", text: "pq"[i], root: "pq"[i], type, isTyped: true, writable: true, ...lengths };
  });
  const contracts = bindings.map(({ text, most }, i) => {
    if (!isFree) return `expectLength(${text}, ${most});`;
    return i === 0 ? `expectRange(p.length, 1, ${most});` : "expectLength(q, p.length);";
  });
  return { bindings, contracts: contracts.join(" ") };
}

/** A function's `head`, from its parameters to its result's type, and its `body` of `size` statements. */
export function functionParts(outer, { params, arrays = [], result, self, isPartial }, size) {
  const start = outer.integer(0, VALUES.length - 1);
  const names = params.map((_, i) => VALUES[(start + i) % VALUES.length]);
  const { bindings, contracts } = arrayParameters(outer, arrays);
  const s = params.reduce(
    (scope, type, i) => scope.declare(names[i], { kind: type === BOOLEAN ? "boolean" : "integer", type }),
    outer.plus(...bindings).but({ result, inLoop: false, room: Math.min(size, 2) }),
  );
  const list = [
    ...(self ? [`this: ${self}`] : []),
    ...bindings.map(({ text, type }) => `${text}: ${type.array}`),
    ...params.map((type, i) => `${names[i]}: ${type.name}`),
  ];
  const finish = (end) =>
    result && `${isPartial ? `if (${condition(end, 0)}) ` : ""}return ${returned(end, result)};`;
  return {
    head: `(${list.join(", ")})${isPartial ? "" : `: ${result?.name ?? "void"}`}`,
    body: `{ ${contracts} ${statements(s, size, names, finish)} }`,
  };
}

/** A function of two words. All have one signature, so that any can be chosen for another. */
export function helper(s, name, isPartial = false) {
  const { word } = s.style;
  const self = s.has("this") && s.chance(0.5) && "void";
  const { head, body } = functionParts(
    s,
    { params: [word, word], result: word, self, isPartial },
    s.pick(0, 0, 1),
  );
  return `function ${name}${head} ${body}`;
}
