/** What the host knows of a shipped kernel. */
import type { Definition } from "../../targets/c/header.js";
import type { Call } from "../engines/engine.js";
import type { Matrix } from "../numeric/matrix.js";
import type { Random } from "../numeric/random.js";

/** Values given with --set, by name. */
export type Settings = Readonly<Record<string, unknown>>;

/** The values, both ends included, that `tune` may try for a parameter. */
export interface Tunable {
  /** A word length in bits, or a budget of work such as an iteration count. */
  readonly kind: "word" | "budget";
  readonly low: number;
  readonly high: number;
}

export interface ParameterDoc {
  readonly name: string;
  readonly type: "number" | "boolean" | "string";
  /** As `list` prints it. It may depend on other parameters. */
  readonly default: string;
  readonly doc: string;
  readonly tunable?: Tunable;
}

/** A kernel made ready for the compiler. */
export interface Preparation {
  /** The constructor's options. */
  readonly options: Settings;
  /** Entry points to leave out. */
  readonly omit?: readonly string[];
  /** For the top of the C header. */
  readonly notes?: string;
  readonly definitions?: readonly Definition[];
  /** Calls as a user would make them. `verify` and the self-test start with these. */
  readonly typicalCalls?: (random: Random) => Call[];
}

export interface CatalogueEntry {
  readonly name: string;
  readonly kind: "solver" | "filter";
  readonly summary: string;
  /** The source, under kernels/. */
  readonly file: string;
  readonly create: (options: Settings) => object;
  readonly parameters: readonly ParameterDoc[];
  /** Defaults for the HLS targets. The user's settings go over them. */
  readonly hardware?: Settings;
  /** A size that fits tiny CPUs, such as an AVR with 16 KB of RAM, and quick tests. */
  readonly small?: Settings;
  readonly prepare: (settings: Settings, matrix?: Matrix) => Preparation;
}

export function parameter(
  name: string,
  type: ParameterDoc["type"],
  otherwise: string | number | boolean,
  doc: string,
  tunable?: Tunable,
): ParameterDoc {
  return { name, type, default: String(otherwise), doc, ...(tunable && { tunable }) };
}
