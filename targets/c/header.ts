/** The header: the state, the prototypes, and for each argument its length and the values it may have. */
import { describeRange, fits, formatRange } from "../../compiler/range.js";
import { cTypeOf, type CFunction } from "./api.js";
import { ceilingText, lengthText } from "./checks.js";
import { writeStateType } from "./data.js";
import type { CModule } from "./module.js";
import { comment, rows, type CStmt } from "./syntax.js";

/** A macro for the caller's use, such as a size or a scale factor. A list becomes an initialiser. */
export interface Definition {
  /** Without the prefix. */
  readonly name: string;
  readonly value: number | readonly number[];
  readonly doc: string;
}

export function describeParameter(func: CFunction, index: number): string {
  const { source, name } = func.params[index];
  const { length, range, type } = source;
  const facts = [type];
  if (length) facts.push(`${lengthText(func, index)} elements`, source.written ? "written" : "read only");
  if (length?.kind === "free") facts.push(`length in ${formatRange(length.range)}`);
  if (!fits(cTypeOf(source).holds!, range)) facts.push(`${length ? "each " : ""}in ${describeRange(range)}`);
  for (const ceiling of source.atMost ?? [])
    facts.push(`${length ? "length " : ""}${ceilingText(func, ceiling)}`);
  return `${name}: ${facts.join(", ")}.${source.doc ? ` ${source.doc}` : ""}`;
}

function writePrototype(func: CFunction): CStmt[] {
  const { doc, result } = func.signature;
  const facts = func.params.map((_, i) => describeParameter(func, i));
  if (result && !result.boolean) facts.push(`Returns ${result.type}, in ${describeRange(result.range)}.`);
  return [...comment([doc, facts.join("\n")].filter(Boolean).join("\n\n")), `${func.prototype};`, ""];
}

export function writeDefinition(macro: string, { value, doc }: Definition): CStmt[] {
  if (typeof value === "number")
    return [{ comment: doc }, `#define ${macro} ${value < 0 ? `(${value})` : value}`];
  const lines = rows(value.map((item) => `${Math.fround(item).toExponential(8)}f`));
  return [{ comment: doc }, `#define ${macro} { \\`, ...lines.map((line) => `    ${line} \\`), "}"];
}

export function writeHeader(
  module: CModule,
  banner: string,
  definitions: ReadonlyMap<string, Definition>,
  includes: CStmt[],
): CStmt[] {
  const { api, program } = module;
  const rules =
    "What a call writes, be it an argument or a member of the state, must not overlap any other array passed\n" +
    "to that call, and an argument that is written must not lie in the state. There is one exception: two\n" +
    "arguments of the same type and range may start at the same element, as in an in-place filter.\n" +
    `Define ${api.macro}_CHECKED when building ${api.prefix}.c to test this rule and the ranges stated below.`;
  return [
    { comment: [banner, program.doc, rules].filter(Boolean).join("\n\n") },
    `#ifndef ${api.macro}_H`,
    `#define ${api.macro}_H`,
    "",
    "#include <stdbool.h>",
    "#include <stdint.h>",
    ...includes,
    "",
    ...[...definitions].flatMap(([macro, definition]) => writeDefinition(macro, definition)),
    "",
    "#ifdef __cplusplus",
    'extern "C" {',
    "#endif",
    "",
    ...writeStateType(module),
    ...(api.init
      ? [
          { comment: "Gives the state the values that the constructor left." },
          `void ${api.init}(${api.stateType} *state);`,
          "",
        ]
      : []),
    ...api.functions.flatMap(writePrototype),
    "#ifdef __cplusplus",
    "}",
    "#endif",
    "",
    "#endif",
  ];
}
