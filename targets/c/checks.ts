/** The checked build: with <PREFIX>_CHECKED defined, each entry point tests its preconditions. */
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

/** The length of parameter `index` as C, in terms of the other parameters. */
export function lengthText({ params }: CFunction, index: number): string {
  const { source, lengthName } = params[index];
  const length = source.length!;
  if (length.kind !== "tied") return lengthName ?? String((length as { value: number }).value);
  const base = params[length.of].lengthName ?? params[length.of].name;
  const offset = length.plus === 0 ? "" : ` ${length.plus < 0 ? "-" : "+"} ${Math.abs(length.plus)}`;
  return `${length.times === 1 ? "" : `${length.times} * `}${base}${offset}`;
}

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
  const elements = func.params.flatMap(({ source, name }, i): CStmt[] => {
    const holds = cTypeOf(source).holds!;
    if (!source.length || fits(holds, source.range)) return [];
    const head = `for (int32_t ${counter} = 0; ${counter} < (int32_t)(${lengthText(func, i)}); ${counter}++)`;
    return [{ head, body: inRange(`${name}[${counter}]`, `each element of ${name}`, source.range, holds) }];
  });
  return scalars.length + elements.length > 0
    ? [`#ifdef ${api.macro}_CHECKED`, ...scalars, ...elements, "#endif"]
    : [];
}
