/** Lowers a kernel that is already constructed, in rounds, until it is known what is constant. */
import { basename } from "node:path";
import { diagnostics, type Diagnostic } from "../diagnostics.js";
import type { Expr, Program, Span, Storage } from "../ir.js";
import { docOf } from "../source/comments.js";
import type { Instance } from "../source/instantiate.js";
import type { Sources } from "../source/parse.js";
import { findEntries, lowerEntry } from "./entries.js";
import { Learned, Lowering } from "./lowering.js";

export interface Lowered {
  readonly program: Program;
  readonly diagnostics: Diagnostic[];
  /** The IR of each source expression. */
  readonly expressions: readonly { span: Span; expr: Expr }[];
}

function round(lowering: Lowering, omit: readonly string[]): Lowered {
  const { sources, instance, heap } = lowering;
  const found = findEntries(lowering).filter(({ name }) => !omit.includes(name));
  if (found.length === 0) lowering.report({ source: sources.main, start: 0, end: 1 }, diagnostics.noEntry());
  const entries = found.flatMap(
    (entry) => lowering.attempt(() => lowerEntry(lowering, entry), undefined) ?? [],
  );
  heap.reportSharedBuffers();
  const node = instance.object && instance.declarations.classes.get(instance.object.constructor);
  const program: Program = {
    name: node?.name?.text ?? basename(sources.main.path).replace(/\.m?ts$/, ""),
    doc: node && docOf(node),
    entries,
    functions: lowering.functions,
    state: heap.cells.filter((cell) => cell.kind !== "table"),
    tables: heap.cells.filter((cell): cell is Storage => cell.kind === "table"),
  };
  return { program, diagnostics: lowering.diagnostics, expressions: lowering.lowered };
}

/** `omit` names entry points to leave out. */
export function lowerProgram(sources: Sources, instance: Instance, omit: readonly string[]): Lowered {
  const learned = new Learned();
  for (;;) {
    const before = learned.count;
    const lowered = round(new Lowering(sources, instance, learned), omit);
    if (learned.count === before) return lowered;
  }
}
