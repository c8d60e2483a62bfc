/** How one HLS tool differs from the other. */
import type { Cell, Func, Loop } from "../../compiler/ir.js";
import type { Files } from "../c/project.js";
import type { CStmt } from "../c/syntax.js";
import type { CType } from "../c/terms.js";
import type { Design } from "./design.js";
import type { LoopPlan } from "./loops.js";
import type { HlsSettings } from "./options.js";
import type { Port } from "./ports.js";

export interface FileNames {
  readonly header: string;
  readonly source: string;
  readonly testBench: string;
}

/** Streams as objects of a library, for a tool that does not take them as arrays. */
export interface StreamObjects {
  /** For the header, and the files that it includes. */
  readonly definitions: (design: Design) => CStmt[];
  readonly files: (design: Design) => Files;
  readonly typeName: (prefix: string, word: CType) => string;
  /** Statements that write a word, and say whether it is the last of its call. */
  readonly put: (prefix: string, stream: string, word: CType, value: string, isLast: string) => CStmt[];
  /** The statement that declares `beat`, whose `data` and `last` are the next word's. */
  readonly take: (prefix: string, stream: string, word: CType) => string;
}

export interface HlsTool {
  readonly name: "vitis" | "bambu";
  readonly title: string;
  readonly language: "c" | "cpp";
  /** Preprocessor lines that open an `#if` chain by defining the tool's own exact-width types, if it has any. */
  readonly ownIntegers?: (macro: string) => string[];
  readonly streams?: StreamObjects;
  readonly loopDirectives: (
    loop: Loop,
    plan: LoopPlan,
    place: (cell: Cell) => string,
  ) => { before?: CStmt[]; inside?: CStmt[] };
  /** Does in the source what the tool has no directive for, and says how many banks each array got. */
  readonly lower?: (design: Design) => { lowered: Design; banks: Design["banks"] };
  readonly needsInlined?: (func: Func) => boolean;
  readonly portDirectives: (port: Port) => string[];
  /** For the top function. `arrays` are the ports and memories that have several banks. */
  readonly topDirectives: (arrays: readonly { name: string; words: number; banks: number }[]) => string[];
  readonly scripts: (top: string, names: FileNames, settings: HlsSettings) => Files;
}
