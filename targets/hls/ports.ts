/** The top function's ports. Entry points share a port where an argument's name, type and kind are the same. */
import { Names } from "../c/names.js";
import type { CType } from "../c/terms.js";

/** `input` and `output` are streams. */
export type PortKind = "scalar" | "memory" | "axi" | "input" | "output";

export interface Port {
  readonly name: string;
  readonly kind: PortKind;
  readonly type: CType;
  /** The most words that one call moves or addresses. */
  words: number;
  written: boolean;
}

export const isStream = ({ kind }: Port): boolean => kind === "input" || kind === "output";

/** Keywords of Verilog and VHDL that make likely names, and the names that the tools and the top function use themselves. */
const TAKEN_IN_HARDWARE = new Set(
  `always array assign begin bit block buf buffer bus byte cell clock command config design done_port edge end event
  force function in initial inout input integer logic module next out output packed parameter port priority range
  real ref reg release repeat reset result return_port select signal start_port string table task time type wait wire`.split(
    /\s+/,
  ),
);

export class Ports {
  private readonly byKey = new Map<string, Port>();
  private readonly names = new Names();
  private readonly prefix: string;

  constructor(prefix: string) {
    this.prefix = prefix;
  }

  get all(): Port[] {
    return [...this.byKey.values()];
  }

  /** The port for an argument, made or widened as needed. */
  take(argument: string, kind: PortKind, type: CType, words = 1, written = false): Port {
    const key = [argument, kind, type.name].join();
    const suffix =
      kind === "input" ? "_in" : kind === "output" ? "_out" : TAKEN_IN_HARDWARE.has(argument) ? "_port" : "";
    const port = this.byKey.get(key) ?? {
      name: this.names.takeUnprefixed(argument + suffix, this.prefix),
      kind,
      type,
      words,
      written,
    };
    this.byKey.set(key, port);
    port.words = Math.max(port.words, words);
    port.written ||= written;
    return port;
  }
}
