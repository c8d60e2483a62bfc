/** Turns a program into a hardware design: one command for each entry point, their ports, and what is on the chip. */
import { footprintOf } from "../../compiler/footprint.js";
import { interfaceOf } from "../../compiler/interface.js";
import type { Cell, Entry, Func, Program, Storage } from "../../compiler/ir.js";
import { isStorage } from "../../compiler/walk.js";
import { CApi, cTypeOf, type CFunction } from "../c/api.js";
import { lengthText } from "../c/checks.js";
import { I32 } from "../c/terms.js";
import { wordsOf } from "./build.js";
import { planLoops, type LoopPlans } from "./loops.js";
import type { HlsSettings } from "./options.js";
import { Ports, type Port } from "./ports.js";
import { withStreams, type Stream } from "./streams.js";
import { sweepOf } from "./sweeps.js";

/** The ports of one argument. An array that is streamed may have both, and any other argument has one for both. */
export interface Binding {
  readonly into?: Port;
  readonly from?: Port;
  readonly length?: Port;
  /** As in `Stream`. */
  readonly group: number;
}

export interface Command {
  /** The entry point, with its parameters named after their ports. */
  readonly declared: CFunction;
  readonly bindings: readonly Binding[];
  readonly func: Func;
  /** What the top function passes for each of `func`'s parameters: a port, or the C for a length. */
  readonly passes: ReadonlyMap<Cell, Port | string>;
}

export interface Design extends LoopPlans {
  readonly program: Program;
  readonly prefix: string;
  readonly settings: HlsSettings;
  /** Command n + 1 is at index n. Command 0 is the reset. */
  readonly commands: readonly Command[];
  readonly reset?: Func;
  readonly ports: readonly Port[];
  /** Callees first. */
  readonly functions: readonly Func[];
  /** The state that the commands use. */
  readonly state: readonly Cell[];
  /** What `state` holds, given the values of all of the program's state. */
  readonly stateOf: (members: readonly ArrayLike<number>[]) => ArrayLike<number>[];
  /** Functions that are only wiring, and must not become modules. */
  readonly inlined: readonly Func[];
  readonly tables: readonly Storage[];
  readonly buffers: readonly Storage[];
  readonly streams: readonly Stream[];
}

function streamedArrays({ func }: Entry, { interface: wanted }: HlsSettings): Storage[] {
  const arrays = func.params.filter(isStorage);
  if (wanted !== "auto") return wanted === "stream" ? arrays : [];
  return arrays.filter((array) => typeof array.length !== "number" && sweepOf(func, array));
}

function commandOf(
  entry: Entry,
  declared: CFunction,
  func: Func,
  streams: readonly Stream[],
  ports: Ports,
  blocks: "memory" | "axi",
): Command {
  const passes = new Map<Cell, Port | string>();
  const bindings = entry.func.params.map((cell, i): Binding => {
    const { source, lengthName } = declared.params[i];
    const take = (passed: Cell, kind: Port["kind"]): Port => {
      const port = isStorage(passed)
        ? ports.take(cell.name, kind, cTypeOf(source), wordsOf(passed), passed.written)
        : ports.take(cell.name, kind, cTypeOf(source));
      passes.set(passed, port);
      return port;
    };
    const own = streams.filter(({ argument }) => argument === cell);
    const taken =
      own.length > 0
        ? own.map(({ array }) => take(array, array.written ? "output" : "input"))
        : [take(cell, isStorage(cell) ? blocks : "scalar")];
    return {
      into: taken.find(({ kind }) => kind !== "output"),
      from: source.written ? taken.at(-1) : undefined,
      group: own[0]?.group ?? 1,
      length: lengthName ? ports.take(`${cell.name}_length`, "scalar", I32) : undefined,
    };
  });
  const params = declared.params.map(({ source }, i) => {
    const { into, from, length } = bindings[i];
    return { source, name: (into ?? from)!.name, lengthName: length?.name };
  });
  const renamed = { ...declared, params };
  entry.func.params.forEach((cell, i) => {
    if (isStorage(cell) && typeof cell.length !== "number") passes.set(cell.length, lengthText(renamed, i));
  });
  return { declared: renamed, bindings, func, passes };
}

export function designOf(program: Program, prefix: string, settings: HlsSettings): Design {
  const api = new CApi(interfaceOf(program), prefix);
  const ports = new Ports(prefix);
  const streamed = program.entries.map((entry) => withStreams(entry.func, streamedArrays(entry, settings)));
  const commands = program.entries.map((entry, i) => {
    const { functions, streams } = streamed[i];
    const blocks = settings.interface === "axi" ? "axi" : "memory";
    return commandOf(entry, api.functions[i], functions.at(-1)!, streams, ports, blocks);
  });

  const used = footprintOf(program.functions.flatMap(({ body }) => body));
  const state = program.state.filter((cell) => used.reads.has(cell) || used.writes.has(cell));
  const functions = program.functions.flatMap((func) => {
    const versions = streamed.flatMap(({ functions }, i) =>
      program.entries[i].func === func ? functions : [],
    );
    return versions.length > 0 ? [...new Set(versions)] : [func];
  });

  const buffers = streamed.flatMap((each) => each.buffers);
  const canSplit = (array: Storage): boolean =>
    array.kind === "state" ||
    array.kind === "table" ||
    buffers.includes(array) ||
    commands.some(({ passes }) => (passes.get(array) as Port | undefined)?.kind === "memory");
  return {
    ...planLoops(functions, settings.parallel, canSplit),
    program,
    prefix,
    settings,
    commands,
    ports: ports.all,
    functions,
    state,
    stateOf: (members) => state.map((cell) => members[program.state.indexOf(cell)]),
    inlined: [],
    tables: program.tables,
    buffers,
    streams: streamed.flatMap((each) => each.streams),
  };
}
