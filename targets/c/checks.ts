/** The checked build: with <PREFIX>_CHECKED defined, each entry point tests its preconditions. */
import type { OfParameter } from "../../compiler/interface.js";
import { fits, type Range } from "../../compiler/range.js";
import { cTypeOf, type CApi, type CFunction } from "./api.js";
import { stringLiteral, type CStmt } from "./syntax.js";
import { I32, literalText } from "./terms.js";

export function checkMacros({ macro }: CApi): CStmt[] {
  return [
    `#ifdef ${macro}_CHECKED`,
    `#ifndef ${macro}_CONTRACT_FAILED`,
    "#include <assert.h>",
    `#define ${macro}_CONTRACT_FAILED(what) assert(0 && what)`,
    "#endif",
    `#define ${macro}_REQUIRE(holds, what) do { if (!(holds)) { ${macro}_CONTRACT_FAILED(what); } } while (0)`,
    "#endif",
  ];
}

/** The C parameter that holds a scalar's value, or an array's free length. */
const sizeName = ({ params }: CFunction, index: number): string =>
  params[index].lengthName ?? params[index].name;

function multipleText(func: CFunction, { of, times, plus }: OfParameter, cast = ""): string {
  const offset = plus === 0 ? "" : ` ${plus < 0 ? "-" : "+"} ${Math.abs(plus)}`;
  return `${times === 1 ? "" : `${times} * `}${cast}${sizeName(func, of)}${offset}`;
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
  const inRange = (value: string, what: string, { lo, hi }: Range, holds: Range): string[] => {
    const sides = [
      ...(lo > holds.lo ? [`${value} >= ${literalText(lo)}`] : []),
      ...(hi < holds.hi ? [`${value} <= ${literalText(hi)}`] : []),
    ];
    return sides.length > 0 ? [require(sides.join(" && "), `${what} must be from ${lo} to ${hi}`)] : [];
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
  const checks = [...scalars, ...ceilings, ...elements];
  return checks.length > 0 ? [`#ifdef ${api.macro}_CHECKED`, ...checks, "#endif"] : [];
}
