/** Prints a design with the C target's printer. Each piece of state is a variable of its own, so each gets its own memory. */
import type { Cell, Storage } from "../../compiler/ir.js";
import { formatRange } from "../../compiler/range.js";
import { isStorage } from "../../compiler/walk.js";
import { heldBy, storedWord } from "../../compiler/words.js";
import { staticArray, writeTables } from "../c/data.js";
import type { Dialect } from "../c/dialect.js";
import { writeFunctions } from "../c/functions.js";
import { CModule } from "../c/module.js";
import { comment, type CStmt } from "../c/syntax.js";
import { literal, literalText, typeOfWord } from "../c/terms.js";
import { passedTo, wordsOf } from "./build.js";
import { checksumFunction } from "./checksum.js";
import type { Command, Design } from "./design.js";
import { isStream, type Port } from "./ports.js";
import type { Stream } from "./streams.js";
import type { HlsTool } from "./tool.js";
import { topOf, type Top } from "./top.js";
import { ExactTypes } from "./widths.js";

export class DesignPrinter {
  readonly module: CModule;
  readonly top: Top;
  private readonly design: Design;
  private readonly tool: HlsTool;
  private readonly types = new ExactTypes();

  constructor(design: Design, tool: HlsTool) {
    this.design = design;
    this.tool = tool;
    const { program, prefix, functions, tables, streams, loops } = design;
    const dialect: Dialect = {
      holder: (cell, module) =>
        tool.streams && streams.some(({ array }) => array === cell)
          ? { name: tool.streams.typeName(prefix, typeOfWord(storedWord(cell))) }
          : this.types.holder(cell, module),
      // Each array has a port or a memory of its own.
      expression: (expr) => (expr.kind === "same" ? literal(0) : undefined),
      loopDirectives: (loop, writer) =>
        tool.loopDirectives(loop, loops.get(loop)!, (cell) => writer.place(cell)),
      functionDirectives: (func) =>
        design.inlined.includes(func) || tool.needsInlined?.(func) ? ["#pragma HLS inline"] : [],
    };
    // With no entry points and no state, the printer makes every function static and passes no struct.
    this.module = new CModule(
      { ...program, entries: [], state: [], functions: [...functions], tables: [...tables] },
      prefix,
      dialect,
    );
    const { api, places } = this.module;
    for (const { type } of design.ports.filter(isStream))
      for (const suffix of ["beat", "stream"]) api.global(`${type.name.replace(/_t$/, "")}_${suffix}`);
    this.top = topOf(design, tool, api);
    for (const cell of design.state) places.set(cell, api.global(cell.name));
    for (const buffer of design.buffers) places.set(buffer, api.global(`${buffer.name}_buffer`));
  }

  /** A piece of state, with the value that it has when the chip is configured. */
  private declareState(cell: Cell): CStmt[] {
    const [type, name] = [this.module.typeOf(cell).name, this.module.places.get(cell)!];
    const holds =
      cell.kind === "argument" ? "/* holds one call's stream */" : `/* ${formatRange(heldBy(cell))} */`;
    if (!isStorage(cell))
      return [...comment(cell.doc), `static ${type} ${name} = ${literalText(cell.initial!)}; ${holds}`];
    const isZero = Array.from(cell.data ?? []).every((value) => value === 0);
    return [
      ...comment(cell.doc),
      isZero
        ? `static ${type} ${name}[${wordsOf(cell)}]; ${holds}`
        : staticArray(type, name, cell.data!, false),
    ];
  }

  /** A stream that is an array in C is volatile, so that no word is skipped or moved out of its turn. */
  private writeTransfer({ array, transfer }: Stream): CStmt[] {
    const { module, tool, design } = this;
    const word = typeOfWord(storedWord(array));
    const isFixed = typeof array.length === "number";
    const params = [
      `${tool.streams ? "" : "volatile "}${module.typeOf(array).name} *stream`,
      ...(isFixed ? [] : ["int32_t length"]),
      "int32_t index",
    ];
    const name = module.api.global(transfer.name);
    module.functionNames.set(transfer, name);
    const isLast = `index == ${isFixed ? wordsOf(array) : "length"} - 1`;
    const ignored = isFixed ? [] : ["(void)length;"];
    const get = tool.streams
      ? [
          ...ignored,
          "(void)index;",
          tool.streams.take(design.prefix, "(*stream)", word),
          `return (${word.name})beat.data;`,
        ]
      : [...ignored, "return stream[index];"];
    const put = tool.streams?.put(design.prefix, "(*stream)", word, "word", isLast) ?? [
      ...ignored,
      "stream[index] = word;",
    ];
    const head = array.written
      ? `void ${name}(${params.join(", ")}, ${word.name} word)`
      : `${word.name} ${name}(${params.join(", ")})`;
    return [{ head: `static ${head}`, body: ["#pragma HLS inline", ...(array.written ? put : get)] }, ""];
  }

  private runCommand({ func, passes }: Command): string[] {
    const { module, top, tool } = this;
    const args = passedTo(func).map((cell) => {
      const given = passes.get(cell)!;
      if (typeof given === "string") return given;
      if (given.kind !== "scalar") return tool.streams && isStream(given) ? `&${given.name}` : given.name;
      const { name } = module.typeOf(cell);
      return name === given.type.name ? given.name : `(${name})${given.name}`;
    });
    const call = `${module.functionNames.get(func)}(${args.join(", ")})`;
    return [`${func.result ? `result = (${top.result!.name})` : ""}${call};`, "break;"];
  }

  /** A port that several commands share gets the most banks that any of them needs. */
  private banked(): { name: string; words: number; banks: number }[] {
    const { banks, commands } = this.design;
    const found = new Map<string, { name: string; words: number; banks: number }>();
    const portOf = (array: Storage): Port =>
      commands.flatMap(({ passes }) => passes.get(array) ?? [])[0] as Port;
    for (const [array, count] of banks) {
      const place = this.module.places.get(array);
      const { name, words } = place ? { name: place, words: wordsOf(array) } : portOf(array);
      found.set(name, { name, words, banks: Math.max(count, found.get(name)?.banks ?? 1) });
    }
    return [...found.values()];
  }

  private writeTop(): CStmt {
    const { design, tool, top, module } = this;
    const resets = design.reset ? [`${module.functionNames.get(design.reset)}();`] : [];
    const bodies = [[...resets, "break;"], ...design.commands.map((command) => this.runCommand(command))];
    const cases = bodies.map((body, i): CStmt => ({ head: `case ${top.commands[i]}:`, body }));
    return {
      head: top.prototype,
      body: [
        ...[top.selector, ...design.ports].flatMap(tool.portDirectives),
        ...tool.topDirectives(this.banked()),
        ...(top.result ? [`${top.result.name} result = 0;`] : []),
        { head: `switch (${top.selector.name})`, body: [...cases, { head: "default:", body: ["break;"] }] },
        ...(top.result ? ["return result;"] : []),
      ],
    };
  }

  source(banner: string, header: string): CStmt[] {
    const { design, module, top } = this;
    const transfers = design.streams.flatMap((stream) => this.writeTransfer(stream));
    const functions = [...writeFunctions(module), this.writeTop()];
    const data = [
      ...writeTables(module),
      ...[...design.state, ...design.buffers].flatMap((cell) => this.declareState(cell)),
    ];
    return [
      { comment: banner },
      `#include "${header}"`,
      "",
      ...this.types.definitions(top.macro, this.tool),
      "",
      ...module.constantDefinitions,
      "",
      ...module.helperDefinitions,
      ...data,
      "",
      ...transfers,
      ...functions,
      "",
      `#ifdef ${top.inspect}`,
      checksumFunction(top.checksum, design.state, module.places),
      "",
      { head: `const char *${top.holders}(void)`, body: [`return ${top.macro}_HOLDERS;`] },
      "#endif",
    ];
  }
}
