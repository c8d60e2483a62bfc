/** The two ways that compiling fails. This file loads no parser, so callers can catch them cheaply. */
import type { Diagnostic } from "./diagnostics.js";
import { describeDiagnostic, type LocatedDiagnostic } from "./locate.js";

/** The kernel was refused. */
export class CompileError extends Error {
  override readonly name = "CompileError";
  readonly diagnostics: readonly LocatedDiagnostic[];

  constructor(found: readonly Diagnostic[]) {
    const located = [...new Map(found.map(describeDiagnostic).map((d) => [d.text, d])).values()];
    located.sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column);
    super(located.map((d) => d.text).join("\n\n"));
    this.diagnostics = located;
  }
}

/** The request is at fault, not the kernel: bad usage, bad data or a missing tool. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
