/** The checked build: with <PREFIX>_CHECKED defined, each entry point tests its preconditions. */
import { areAlike, type OfParameter } from "../../compiler/interface.js";
import { fits, type Range } from "../../compiler/range.js";
import { cTypeOf, type CApi, type CFunction } from "./api.js";
import { stringLiteral, type CStmt } from "./syntax.js";
import { I32, literalText } from "./terms.js";

/** What a function's arrays must stay clear of: each other, and the state. */
interface Separation {
  readonly at: string;
  readonly bytes: string;
  readonly what: string;
  /** It may also start just where the argument does. */
  readonly mayCoincide?: boolean;
}

const bytesText = (func: CFunction, i: number): string =>
  `(uintptr_t)(${lengthText(func, i)}) * sizeof *${func.params[i].name}`;

function separationsOf(api: CApi, func: CFunction, index: number): Separation[] {
  const { source } = func.params[index];
  if (!source.length) return [];
  const earlier = func.params
    .slice(0, index)
    .flatMap(({ source: other, name }, i): Separation[] =>
      other.length && (other.written || source.written)
        ? [{ at: name, bytes: bytesText(func, i), what: name, mayCoincide: areAlike(source, other) }]
        : [],
    );
  if (!func.signature.takesState) return earlier;
  if (source.written) return [...earlier, { at: "state", bytes: "sizeof *state", what: "the state" }];
  // C lets a pointer reach only members of its own size, unless it points to bytes.
  const members = api.kernel.state.flatMap(({ word, writers }, i): Separation[] => {
    const place = `state->${api.members[i]}`;
    return writers.includes(func.signature.name) && [1, word.bytes].includes(source.word.bytes)
      ? [{ at: `&${place}`, bytes: `sizeof ${place}`, what: place }]
      : [];
  });
  return [...earlier, ...members];
}

export function checkMacros(api: CApi): CStmt[] {
  const { macro } = api;
  const separates = api.functions.some((func) =>
    func.params.some((_, i) => separationsOf(api, func, i).length > 0),
  );
  const apart = `((a_bytes) == 0 || (b_bytes) == 0 || (uintptr_t)(a) + (a_bytes) <= (uintptr_t)(b) || (uintptr_t)(b) + (b_bytes) <= (uintptr_t)(a))`;
  return [
    `#ifdef ${macro}_CHECKED`,
    `#ifndef ${macro}_CONTRACT_FAILED`,
    "#include <assert.h>",
    `#define ${macro}_CONTRACT_FAILED(what) assert(0 && what)`,
    "#endif",
    `#define ${macro}_REQUIRE(holds, what) do { if (!(holds)) { ${macro}_CONTRACT_FAILED(what); } } while (0)`,
    ...(separates ? [`#define ${macro}_APART(a, a_bytes, b, b_bytes) \\`, `    ${apart}`] : []),
    "#endif",
  ];
}

/** The C parameter that holds a scalar's value, or an array's free length. */
const sizeName = ({ params }: CFunction, index: number): string =>
  params[index].lengthName ?? params[index].name;

function multipleText(func: CFunction, { of, by, times, plus }: OfParameter, cast = ""): string {
  const offset = plus === 0 ? "" : ` ${plus < 0 ? "-" : "+"} ${Math.abs(plus)}`;
  // Two narrow factors could overflow a 16-bit int.
  const size =
    by === undefined
      ? cast + sizeName(func, of)
      : `${cast || "(int32_t)"}${sizeName(func, of)} * ${cast || "(int32_t)"}${sizeName(func, by)}`;
  return `${times === 1 ? "" : `${times} * `}${size}${offset}`;
}

/** The length of parameter `index` as C, in terms of the other parameters. */
export function lengthText(func: CFunction, index: number): string {
  const length = func.params[index].source.length!;
  if (length.kind === "tied") return multipleText(func, length);
  return length.kind === "fixed" ? String(length.value) : sizeName(func, index);
}

export const ceilingText = (func: CFunction, ceiling: OfParameter): string =>
  `at most ${multipleText(func, ceiling)}`;

export function entryChecks(api: CApi, func: CFunction, counter: string): CStmt[] {
  const require = (holds: string, what: string): string =>
    `${api.macro}_REQUIRE(${holds}, ${stringLiteral(`${func.name}: ${what}`)});`;
  const inRange = (value: string, what: string, { lo, hi, nonzero }: Range, holds: Range): string[] => {
    const sides = [
      ...(lo > holds.lo ? [`${value} >= ${literalText(lo)}`] : []),
      ...(hi < holds.hi ? [`${value} <= ${literalText(hi)}`] : []),
      ...(nonzero ? [`${value} != 0`] : []),
    ];
    const rule = `${what} must be from ${lo} to ${hi}${nonzero ? " but not 0" : ""}`;
    return sides.length > 0 ? [require(sides.join(" && "), rule)] : [];
  };
  const scalars = func.params.flatMap(({ source, name, lengthName }) => {
    if (!source.length) return inRange(name, name, source.range, cTypeOf(source).holds!);
    return source.length.kind === "free"
      ? inRange(lengthName!, lengthName!, source.length.range, I32.holds!)
      : [];
  });
  // In 64 bits nothing overflows, and a signed and an unsigned parameter compare as numbers.
  const ceilings = func.params.flatMap(({ source }, i) =>
    (source.atMost ?? []).map((ceiling) =>
      require(`(int64_t)${sizeName(func, i)} <= ${multipleText(func, ceiling, "(int64_t)")}`, `${sizeName(func, i)} must be ${ceilingText(func, ceiling)}`),
    ),
  );
  const elements = func.params.flatMap(({ source, name }, i): CStmt[] => {
    const holds = cTypeOf(source).holds!;
    if (!source.length || fits(holds, source.range)) return [];
    const head = `for (int32_t ${counter} = 0; ${counter} < (int32_t)(${lengthText(func, i)}); ${counter}++)`;
    return [{ head, body: inRange(`${name}[${counter}]`, `each element of ${name}`, source.range, holds) }];
  });
  const overlaps = func.params.flatMap(({ name }, i) =>
    separationsOf(api, func, i).map(({ at, bytes, what, mayCoincide }) => {
      const apart = `${api.macro}_APART(${name}, ${bytesText(func, i)}, ${at}, ${bytes})`;
      return require(mayCoincide
        ? `${name} == ${at} || ${apart}`
        : apart, `${name} must not overlap ${what}`);
    }),
  );
  const checks = [...scalars, ...ceilings, ...overlaps, ...elements];
  return checks.length > 0 ? [`#ifdef ${api.macro}_CHECKED`, ...checks, "#endif"] : [];
}
