/** Arrays, objects, functions and strings: named, chosen at run time, and compared. */
import { condition, integer } from "./expressions.js";
import { signed, within } from "./types.js";

const MATH = ["Math.min", "Math.max"].map((text) => ({ kind: "function", text, isMath: true }));
const NOTHING = ["null", "undefined"];

/** An index that the compiler can prove to be inside an array or a list. */
export function index(s, { length, group }, depth) {
  const counter = s.find("counter", (i) => i.below <= length || (group && i.group === group));
  const mask = 2 ** Math.floor(Math.log2(length)) - 1;
  return s.oneOf(
    [s.isPlain ? 60 : 8, () => counter?.text],
    [1, () => counter?.below <= length && `${length - 1} - ${counter.text}`],
    [2, () => String(s.integer(0, length - 1))],
    [depth < 0 ? 0 : 3, () => `${within(s, integer(s, depth), 32).text} & ${mask}`],
    [depth < 0 ? 0 : 1, () => `(${integer(s, depth).text} >>> 0) % ${length}`],
  );
}

/** A member of some part, such as `parts[n & 1].v`. */
export function member(s, kind, depth, test) {
  const members = s.shape.filter((binding) => binding.kind === kind && (!test || test(binding)));
  const object = members.length > 0 && reference(s, "object", depth);
  if (!object) return undefined;
  const chosen = s.pick(...members);
  return { ...chosen, text: `${object.text}.${chosen.text}` };
}

/** A binding in scope, or a member of a part. */
export const named = (s, kind, depth, test) =>
  s.oneOf([4, () => s.find(kind, test)], [s.isPlain ? 0 : 1, () => member(s, kind, depth, test)]);

function single(s, kind, depth, test) {
  if (kind === "function") return s.oneOf([1, () => s.find(kind)], [1, () => s.pick(...MATH)]);
  if (kind === "array") return named(s, kind, depth, test);
  const list = kind === "object" && s.find("list");
  if (list && (s.chance(0.5) || !s.find(kind)))
    return { kind, text: `${list.text}[${index(s, list, depth)}]` };
  return s.find(kind);
}

/** What holds of a value that is one of two. */
function either(a, b, text) {
  if (a.kind === "function") return { kind: a.kind, text, isMath: a.isMath && b.isMath };
  if (a.kind !== "array") return { kind: a.kind, text };
  const isAlike = a.type.name === b.type.name;
  return {
    kind: a.kind,
    text,
    type: isAlike ? a.type : signed(Math.max(a.type.bits, b.type.bits)),
    writable: isAlike && a.writable && b.writable,
    isTyped: a.isTyped && b.isTyped,
    length: Math.min(a.length, b.length),
    most: Math.max(a.most, b.most),
    group: a.group === b.group ? a.group : undefined,
  };
}

/** One of a kind that passes `test`, or a choice between several. Undefined if the scope has none. */
export function reference(s, kind, depth, test) {
  const first = single(s, kind, depth - 1, test);
  if (!first || depth < 0 || s.isPlain || !s.chance(s.has("choices") ? 0.55 : 0.05)) return first;
  const fits = (other) => (!test || test(other)) && (!test || other.type.name === first.type.name);
  const second = reference(s, kind, depth - 1, test && fits) ?? first;
  const when = condition(s, depth - 1);
  const text = s.chance(0.15)
    ? `((${when} ? ${first.text} : ${s.pick(...NOTHING)}) ?? ${second.text})`
    : `(${when} ? ${first.text} : ${second.text})`;
  return either(first, second, text);
}

/** Whether two references are the same, or one is missing. */
export function identity(s, depth) {
  const kind = s.pick("array", "array", "object", "object", "function", "string", "string");
  const side = () => {
    const text = reference(s, kind, depth)?.text;
    return text && s.chance(0.2) ? `(${condition(s, depth - 1)} ? ${text} : ${s.pick(...NOTHING)})` : text;
  };
  const left = side();
  if (!left) return undefined;
  if (kind === "string" && s.chance(0.15))
    return `(${left} ${s.pick("===", "!==")} "${s.pick("up", "down")}")`;
  const right = s.chance(0.2) ? s.pick(...NOTHING) : side();
  return `(${s.pick([left, right], [right, left]).join(` ${s.pick("===", "===", "!==", "==", "!=")} `)})`;
}
