/** Integer and boolean expressions. Each value carries its width, so that nearly all can be proved safe. */
import { identity, index, named, reference } from "./references.js";
import { BOOLEAN, fit, literal, signed, value, within } from "./types.js";

const isWritable = ({ writable }) => writable;
const read = (binding) => binding && value(binding.text, binding.bits ?? binding.type.bits);

function constant(s) {
  const bits = s.pick(3, 4, 8, 12, 16, s.isPlain ? 8 : s.integer(17, 40));
  const number = literal(s, signed(bits));
  return value(number < 0 ? `(${number})` : String(number), bits);
}

export function element(s, depth, test) {
  const array = reference(s, "array", depth - 1, test);
  return array && { text: `${array.text}[${index(s, array, depth - 1)}]`, type: array.type };
}

const leaf = (s, depth) =>
  s.oneOf(
    [s.isPlain ? 2 : 7, () => read(depth < 0 ? s.find("integer") : named(s, "integer", 0))],
    [s.isPlain ? 9 : 2, () => read(element(s, Math.min(depth, 0) + 1 - 2 * (depth < 0)))],
    [0.7, () => read(s.find("counter"))],
    [1.2, () => constant(s)],
  );

/** Source text for a value of the type. */
export const typed = (s, type, depth) =>
  type === BOOLEAN ? condition(s, depth) : fit(s, integer(s, depth), type);

export const callOf = (s, { text, params }, depth) =>
  `${text}(${params.map((type) => typed(s, type, depth)).join(", ")})`;

/** Calls Math.min, Math.max, a helper, or a choice of them. */
export function apply(s, depth, first, second) {
  const callee = reference(s, "function", Math.max(depth, 0));
  const most = callee.isMath ? 53 : s.style.word.bits;
  const args = [first ?? integer(s, depth), second ?? integer(s, depth)].map((arg) => within(s, arg, most));
  const bits = callee.isMath ? Math.max(...args.map((arg) => arg.bits)) : most;
  return value(`${callee.text}(${args.map((arg) => arg.text).join(", ")})`, bits);
}

/** An assignment, which may stand in an expression. */
export function assignment(s, depth) {
  const place = s.oneOf(
    [4, () => named(s, "integer", 0, isWritable)],
    [2, () => element(s, depth, isWritable)],
    [2, () => named(s, "setter", 0)],
  );
  if (!place) return undefined;
  const { text, type, grows, kind } = place;
  const isWord = kind !== "setter" && !grows && !type.isUnsigned && type.bits <= 32;
  const self = read(place);
  const made = s.oneOf(
    [3, () => `${text} = ${typed(s, type, depth)}`],
    [kind === "setter" ? 0 : 2, () => `${text} = ${fit(s, sum(s, self, integer(s, depth - 1)), type)}`],
    [
      kind === "setter" ? 0 : 1,
      () => `${text} = ${fit(s, apply(s, depth - 1, sum(s, self, leaf(s, 0))), type)}`,
    ],
    [isWord ? 2 : 0, () => `${text} ${s.pick("^=", "|=", "&=")} ${typed(s, type, depth)}`],
    [isWord ? 0.5 : 0, () => `${text} ${s.pick(">>=", "%=")} ${s.integer(1, 7)}`],
    [grows ? 5 : 0, () => `${text} ${s.pick("+=", "-=")} ${typed(s, type, depth)}`],
    [grows ? 2 : 0, () => s.pick(`${text}++`, `--${text}`)],
  );
  return value(made, self.bits);
}

export function sum(s, a, b) {
  const [x, y] = [within(s, a, 52), within(s, b, 52)];
  return value(`(${x.text} ${s.pick("+", "+", "-")} ${y.text})`, Math.max(x.bits, y.bits) + 1);
}

function product(s, a, b) {
  const x = within(s, a, s.isPlain ? 16 : 33);
  const y = within(s, b, s.isPlain ? 16 : 53 - x.bits);
  return value(`(${x.text} * ${y.text})`, x.bits + y.bits);
}

function quotient(s, a, next) {
  const nonzero = s.find("integer", ({ type }) => type.values && !type.values.includes(0));
  const by = nonzero?.text ?? s.pick("3", "(-7)", `(${within(s, next(), 32).text} | 1)`);
  const { text, bits } = within(s, a, 52);
  return value(s.pick(`div(${text}, ${by})`, `(${text} % ${by})`), bits + 1);
}

function unary(s, a) {
  const [word, roomy, count] = [within(s, a, 32), within(s, a, 52), s.integer(1, 15)];
  return s.pick(
    value(`(${word.text} >> ${count})`, word.bits),
    value(`(${word.text} << ${count})`, Math.min(32, word.bits + count)),
    value(`(~${word.text})`, word.bits),
    value(`(-${roomy.text})`, roomy.bits + 1),
    value(`Math.abs(${roomy.text})`, roomy.bits + 1),
    value(`shr(${a.text}, ${count})`, Math.max(2, a.bits - count)),
    value(`roundShift(${roomy.text}, ${count})`, Math.max(2, roomy.bits - count + 1)),
    value(`clamp(${a.text}, -${count}, ${100 * count})`, 12),
  );
}

function methodCall(s, depth, test) {
  const method = named(s, "method", depth, test);
  return method && value(callOf(s, method, depth), method.result.bits);
}

/** A call that gives undefined for some arguments. */
function partial(s, depth) {
  const [search, helper] = [s.find("search"), s.find("partial")];
  const array = search && reference(s, "array", depth);
  if (array) return `${search.text}(${array.text}, ${integer(s, depth).text})`;
  return helper && callOf(s, helper, depth);
}

export function integer(s, depth) {
  if (depth <= 0) return leaf(s, depth);
  const next = () => integer(s, depth - s.integer(1, 2) * (depth > 1) - (depth === 1));
  const pair = (write, most = 53) => {
    const [a, b] = [within(s, next(), most), within(s, next(), most)];
    return value(write(a.text, b.text), Math.max(a.bits, b.bits));
  };
  const rich = s.isPlain ? 0.03 : 1;
  return s.oneOf(
    [2, () => leaf(s, depth)],
    [4, () => sum(s, next(), next())],
    [2, () => product(s, next(), next())],
    [2, () => unary(s, next())],
    [1, () => pair((a, b) => `(${a} ${s.pick("&", "|", "^")} ${b})`, 32)],
    [s.isPlain ? 1 : 3, () => pair((a, b) => `(${condition(s, depth - 1)} ? ${a} : ${b})`)],
    [0.3 * rich, () => pair((a, b) => `(${a} ${s.pick("||", "&&", "??")} ${b})`)],
    [s.isPlain ? 1 : 3, () => apply(s, depth - 1)],
    [rich * (s.find("integer", ({ type }) => type.values) ? 4 : 0.5), () => quotient(s, next(), next)],
    [rich, () => value(`Number(${condition(s, depth)})`, 2)],
    [5 * rich, () => methodCall(s, depth - 1, ({ result }) => result?.bits)],
    [rich * (s.has("effects") ? 3 : 0.2), () => enclosed(assignment(s, depth - 1))],
  );
}

const enclosed = (made) => made && value(`(${made.text})`, made.bits);

/** Only the first rule gives what the compiler can accept. */
function definedness(s, depth) {
  const unproved = () => {
    const array = s.find("array");
    return array && `${array.text}[${integer(s, 0).text}]`;
  };
  const operand = s.oneOf(
    [3, () => s.pick(element(s, depth + 1), integer(s, depth))?.text],
    [4, () => partial(s, depth)],
    [0.3, unproved],
  );
  return operand && `(${operand} ${s.pick("===", "!==", "==", "!=")} undefined)`;
}

export function condition(s, depth) {
  const compare = () =>
    `(${integer(s, depth).text} ${s.pick("<", "<=", ">", ">", ">=", "===", "!==")} ${s.chance(0.5) ? s.pick(0, 0, 1, 100) : integer(s, depth - 1).text})`;
  const deep = depth < 0 || s.isPlain ? 0 : 1;
  return s.oneOf(
    [5, compare],
    [25, () => s.topic],
    [1, () => `((${within(s, integer(s, depth), 32).text} & ${s.pick(1, 2, 5)}) === 0)`],
    [3, () => s.find("boolean")?.text],
    [
      deep,
      () => `(${condition(s, depth - 1)} ${s.pick("&&", "||")} ${s.pick("", "!")}${condition(s, depth - 1)})`,
    ],
    [deep * (s.has("identity") ? 8 : 0.3), () => identity(s, depth)],
    [deep * (s.has("undefined") ? 4 : 0), () => definedness(s, depth)],
  );
}
