/** The top function as its callers see it: its name, its commands, its prototype, and the header. */
import { formatRange } from "../../compiler/range.js";
import { cTypeOf, type CApi } from "../c/api.js";
import { describeParameter, writeDefinition, type Definition } from "../c/header.js";
import { snakeCase } from "../c/names.js";
import { comment, type CStmt } from "../c/syntax.js";
import { typeOfWord, workType, type CType } from "../c/terms.js";
import type { Command, Design } from "./design.js";
import { isStream, type Port } from "./ports.js";
import type { HlsTool } from "./tool.js";

export interface Top {
  readonly name: string;
  readonly macro: string;
  /** The macro of each command, the reset first. */
  readonly commands: readonly string[];
  readonly selector: Port;
  readonly result?: CType;
  readonly prototype: string;
  /** With this macro defined, the source also defines the two functions below, for C simulation. */
  readonly inspect: string;
  readonly checksum: string;
  readonly holders: string;
}

function declarePort(port: Port, { prefix }: Design, { streams }: HlsTool): string {
  const { name, kind, type, words, written } = port;
  if (kind === "scalar") return `${type.name} ${name}`;
  if (isStream(port) && streams) return `${streams.typeName(prefix, type)} &${name}`;
  return `${written || isStream(port) ? "" : "const "}${type.name} ${name}[${words}]`;
}

/** Takes its names from `api`, so it must come before the functions are written. */
export function topOf(design: Design, tool: HlsTool, api: CApi): Top {
  const { macro } = api;
  const constant = (name: string): string => api.globals.take(snakeCase(`${macro}_${name}`).toUpperCase());
  for (const name of ["TOP_H", "INT", "UINT", "HOLDERS"]) constant(name);
  const name = api.global("top");
  const signatures = design.commands.map(({ declared }) => declared.signature);
  const commands = ["RESET_STATE", ...signatures.map((signature) => `COMMAND_${signature.name}`)].map(
    constant,
  );
  const type = typeOfWord({ bytes: commands.length > 256 ? 2 : 1, signed: false });
  const selector: Port = { name: "command", kind: "scalar", type, words: 1, written: false };
  const results = signatures.flatMap(({ result }) => (result ? [cTypeOf(result).holds!] : []));
  const result = results.length > 0 ? workType(...results) : undefined;
  const params = [selector, ...design.ports].map((port) => declarePort(port, design, tool));
  return {
    name,
    macro,
    commands,
    selector,
    result,
    prototype: `${result?.name ?? "void"} ${name}(${params.join(", ")})`,
    inspect: constant("INSPECT"),
    checksum: api.global("state_checksum"),
    holders: api.global("holders"),
  };
}

function describeCommand({ declared, bindings }: Command): string {
  const { doc, result } = declared.signature;
  const facts = bindings.map(({ into, from, group }, i) => {
    const back = into && from && into !== from ? ` It comes back on ${from.name}.` : "";
    const tail = group > 1 ? ` Words past the last multiple of ${group} are ${from ? "0" : "dropped"}.` : "";
    return describeParameter(declared, i) + back + tail;
  });
  if (result) facts.push(`Returns ${result.type}, in ${formatRange(result.range)}.`);
  return [doc, facts.join("\n")].filter(Boolean).join("\n\n");
}

const RULES = `One call runs one command, and uses only the ports that are listed for it. An unknown command does nothing.
The state is on the chip, and starts as the constructor left it. Arrays must not overlap. Nothing tests the
ranges stated above, and the results hold only within them.`;

export function writeTopHeader(
  design: Design,
  tool: HlsTool,
  top: Top,
  banner: string,
  macros: ReadonlyMap<string, Definition>,
): CStmt[] {
  const docs = [
    "Gives the state the values that the constructor left.",
    ...design.commands.map(describeCommand),
  ];
  return [
    { comment: [banner, design.program.doc].filter(Boolean).join("\n\n") },
    `#ifndef ${top.macro}_TOP_H`,
    `#define ${top.macro}_TOP_H`,
    "",
    "#include <stdbool.h>",
    "#include <stdint.h>",
    "",
    ...(tool.streams?.definitions(design) ?? []),
    "",
    ...[...macros].flatMap(([macro, definition]) => writeDefinition(macro, definition)),
    "",
    ...top.commands.flatMap((macro, i) => [...comment(docs[i]), `#define ${macro} ${i}`, ""]),
    { comment: RULES },
    `${top.prototype};`,
    "",
    `#ifdef ${top.inspect}`,
    { comment: "For C simulation only: a checksum of the state, and which exact-width types were compiled." },
    `uint32_t ${top.checksum}(void);`,
    `const char *${top.holders}(void);`,
    "#endif",
    "",
    "#endif",
  ];
}
