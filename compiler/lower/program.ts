/** Lowers a kernel that is already constructed, in rounds, until it is known what is constant. */
import { basename } from "node:path";
import { diagnostics, type Diagnostic } from "../diagnostics.js";
import type { Entry, Expr, Func, Program, Span, Storage } from "../ir.js";
import { docOf } from "../source/comments.js";
import type { Instance } from "../source/instantiate.js";
import type { Sources } from "../source/parse.js";
import { mapOperands, rewritten } from "../walk.js";
import { mayChangeState } from "./effects.js";
import { lowerEntry } from "./entries.js";
import { withDeclarationsInPlace } from "./holder.js";
import { Learned, Lowering } from "./lowering.js";
import { surfaceOf, type Exposed } from "./surface.js";

export interface Lowered {
  readonly program: Program;
  readonly diagnostics: Diagnostic[];
  /** The IR of each source expression. */
  readonly expressions: readonly { span: Span; expr: Expr }[];
}

function lowerEntries(lowering: Lowering, exposed: readonly Exposed[]): Entry[] {
  const { sources } = lowering;
  const names = new Set<string>();
  return exposed.flatMap((each) => {
    if (names.has(each.name))
      lowering.report(sources.spanOf(each.callable.node), diagnostics.entryName(each.name));
    names.add(each.name);
    return lowering.attempt(() => lowerEntry(lowering, each), undefined) ?? [];
  });
}

/** Lowers a function on its own, to see whether it changes anything that `lowering` has used, or might. */
function matters(exposed: Exposed, lowering: Lowering): boolean {
  const trial = new Lowering(lowering.sources, lowering.instance, new Learned());
  trial.attempt(() => lowerEntry(trial, exposed, true), undefined);
  if (trial.heap.assigned.meets(lowering.heap.used)) return true;
  return trial.diagnostics.length > 0 && mayChangeState(lowering, exposed.callable.node);
}

/** Lowering may use one value in several places. This gives each place a copy, and says which they are. */
function asTree(functions: readonly Func[]): Map<Expr, Expr[]> {
  const copies = new Map<Expr, Expr[]>();
  const copy = (expr: Expr): Expr => {
    const made = { ...mapOperands(expr, copy) };
    if (!copies.get(expr)?.push(made)) copies.set(expr, [made]);
    return made;
  };
  for (const func of functions) func.body = rewritten(func.body, copy, withDeclarationsInPlace);
  return copies;
}

function finish(lowering: Lowering, entries: Entry[]): Lowered {
  const { sources, instance, heap, functions } = lowering;
  heap.reportSharedBuffers();
  const node =
    instance.recipe && instance.declarations.classes.get(instance.exports[instance.recipe.exported]);
  const program: Program = {
    name: node?.name?.text ?? basename(sources.main.path).replace(/\.m?ts$/, ""),
    doc: node && docOf(node),
    entries,
    functions,
    state: heap.cells.filter((cell) => cell.kind !== "table"),
    tables: heap.cells.filter((cell): cell is Storage => cell.kind === "table"),
  };
  const copies = asTree(functions);
  const expressions = lowering.lowered.flatMap(({ span, expr }) =>
    (copies.get(expr) ?? [expr]).map((copy) => ({ span, expr: copy })),
  );
  return { program, diagnostics: lowering.diagnostics, expressions };
}

/** `omit` names entry points to leave out. */
export function lowerProgram(sources: Sources, instance: Instance, omit: readonly string[]): Lowered {
  const learned = new Learned();
  const first = new Lowering(sources, instance, learned);
  const surface = surfaceOf(first).filter(({ name }) => !omit.includes(name));
  const doubtful = new Set(surface.filter(({ standing }) => standing === "doubtful"));
  for (;;) {
    const before = learned.count;
    const lowering = new Lowering(sources, instance, learned);
    const exposed = surface.filter((each) => !doubtful.has(each));
    const entries = lowerEntries(lowering, exposed);
    if (learned.count > before) continue;
    const needed = [...doubtful].filter((each) => matters(each, lowering));
    for (const each of needed) doubtful.delete(each);
    if (needed.length > 0) continue;
    lowering.diagnostics.push(...first.diagnostics);
    if (exposed.length + first.diagnostics.length === 0)
      lowering.report({ source: sources.main, start: 0, end: 1 }, diagnostics.noEntry());
    return finish(lowering, entries);
  }
}
