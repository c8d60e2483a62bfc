/** Counted loops: those that a target may vectorise, and those with any body. */
import { apply, condition, element, integer, sum } from "./expressions.js";
import { fit, signed, value, within } from "./types.js";

/** A loop's header over an array, and the scope of its body. */
export function header(s, array) {
  const name = s.inLoop ? "j" : "i";
  const isExact = array && (array.group || array.length === array.most);
  const below = array ? (isExact ? array.most : array.length) : s.pick(2, 3, 9, 100);
  const limit = isExact && (array.group || s.chance(0.6)) ? `${array.text}.length` : below;
  const text = s.oneOf(
    [8, () => `let ${name} = 0; ${name} < ${limit}; ${name}++`],
    [1, () => `let ${name} = 1; ${name} < ${limit}; ${name} += ${s.pick(1, 2)}`],
    [1, () => `let ${name} = ${limit} - 1; ${name} >= 0; ${name}--`],
  );
  const counter = { kind: "counter", below, bits: 8, group: array?.group };
  return { text: `for (${text})`, inner: s.declare(name, counter).but({ inLoop: true }) };
}

function map(s) {
  const place = element(s, 0, ({ writable }) => writable);
  if (!place) return undefined;
  const amount = integer(s, s.integer(0, 2));
  const next = s.chance(0.3) ? sum(s, value(place.text, place.type.bits), amount) : amount;
  const guard = s.chance(0.15) ? `if (${condition(s, 0)}) ` : "";
  return { body: `${guard}${place.text} = ${fit(s, next, place.type)};` };
}

function total(s, name) {
  const amount = within(s, integer(s, s.integer(0, 2)), 45);
  if (s.chance(0.4)) return { body: `${name} = wrap32(${name} + ${amount.text});`, bits: 32 };
  return { body: `${name} ${s.pick("+=", "+=", "-=")} ${amount.text};`, bits: amount.bits + 8 };
}

function extreme(s, name) {
  const { text, bits } = integer(s, s.integer(0, 1));
  return { body: `${name} = Math.${s.pick("min", "max")}(${name}, ${text});`, bits };
}

function argMax(s, name) {
  const { text } = integer(s, s.integer(0, 1));
  const [best, i] = [`${name}Best`, s.all("counter").at(-1).text];
  return {
    before: `let ${best} = ${s.pick(0, -1, 100)};`,
    body: `const next = ${text}; if (next ${s.pick(">", ">=", "<", "<=")} ${best}) { ${best} = next; ${name} = ${i}; }`,
    bits: 8,
  };
}

function scan(s, name) {
  const acts = `${name} = wrap16(${name} * 31 + ${s.all("counter").at(-1).text}); ${s.pick("", "break;")}`;
  const test = condition(s, s.integer(0, 1));
  return { body: s.pick(`if (${test}) { ${acts} }`, `if (!${test}) continue; ${acts}`), bits: 16 };
}

/** `name` feeds back into itself with no narrowing, so that its bound must come from the number of passes. */
export function recurrence(outer, name) {
  const { text, inner } = header(outer, undefined);
  const input = inner.find("integer", ({ type, bits }) => (bits ?? type.bits) <= 32);
  if (!input) return undefined;
  const s = inner.but({ topic: `(${input.text} ${inner.pick(">", ">=", "<", "!==")} 0)` });
  const moved = value(`(${name} ${s.pick("+", "+", "-")} ${input.text})`, 42);
  const limit = s.integer(1, 2000);
  const other = s.oneOf(
    [2, () => value(`(${condition(s, 0)} ? ${limit} : -${limit})`, 12)],
    [1, () => within(s, integer(s, 1), 32)],
  );
  const next = s.oneOf(
    [4, () => apply(s, 0, moved, other).text],
    [1, () => `${condition(s, 0)} ? ${moved.text} : ${other.text}`],
    [1, () => `${name} + shr(${other.text} - ${name}, ${s.integer(1, 4)})`],
  );
  return {
    text: `let ${name} = 0;\n${text} ${name} = ${next};`,
    binding: { kind: "integer", type: signed(45) },
  };
}

/** A map, a reduction into a new variable `name`, or both. Without a name it is a map. */
export function vectorLoop(s, name) {
  const array = s.find("array");
  if (!array) return undefined;
  const { text, inner } = header(s, array);
  const plain = inner.but({ isPlain: true });
  const reduction = name && s.pick(total, total, total, extreme, argMax, argMax, scan)(plain, name);
  const store = (!name || s.chance(0.2)) && map(plain);
  if (!reduction) return store && { text: `${text} ${store.body}` };
  return {
    text: `let ${name} = 0; ${reduction.before ?? ""}\n${text} { ${store?.body ?? ""} ${reduction.body} }`,
    binding: { kind: "integer", type: signed(reduction.bits) },
  };
}
