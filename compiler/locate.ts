/** Turns spans into lines and columns, and diagnostics into the text that users read. */
import { isAbsolute, relative } from "node:path";
import type { Diagnostic, Problem } from "./diagnostics.js";
import type { Span } from "./ir.js";

export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** A diagnostic as plain data, with its text ready to print. */
export interface LocatedDiagnostic extends Problem, Location {
  readonly notes: readonly string[];
  readonly text: string;
}

export function locate({ source, start }: Span): Location {
  const before = source.text.slice(0, start).split("\n");
  const nearby = relative(process.cwd(), source.path);
  const file = nearby.startsWith("..") || isAbsolute(nearby) ? source.path : nearby;
  return { file, line: before.length, column: before[before.length - 1].length + 1 };
}

const EXCERPT_WIDTH = 140;

function excerpt(span: Span, { line, column }: Location): string[] {
  const from = column > EXCERPT_WIDTH ? column - 20 : 1;
  const text = span.source.text.slice(span.start - column + from, span.start + EXCERPT_WIDTH).split("\n")[0];
  const indent = text.slice(0, column - from).replace(/[^\t]/g, " ");
  const width = Math.max(1, Math.min(span.end - span.start, text.length - indent.length));
  return [` ${line} | ${text}`, ` ${" ".repeat(String(line).length)} | ${indent}${"^".repeat(width)}`];
}

export function describeDiagnostic({ span, ...diagnostic }: Diagnostic): LocatedDiagnostic {
  const at = locate(span);
  const text = [
    `${at.file}:${at.line}:${at.column}: error ${diagnostic.code}: ${diagnostic.message}`,
    ...excerpt(span, at),
    ...diagnostic.notes.map((note) => `  note: ${note}`),
    `  fix: ${diagnostic.fix}`,
  ].join("\n");
  return { ...diagnostic, ...at, text };
}
