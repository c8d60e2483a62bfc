/** The compiler's stages, in order. */
import { checkMultiplierless } from "./analysis/cost.js";
import { analyseRanges } from "./analysis/ranges.js";
import { Refusal } from "./diagnostics.js";
import { CompileError } from "./errors.js";
import { interfaceOf, type KernelInterface } from "./interface.js";
import type { Program, Span } from "./ir.js";
import { lowerProgram } from "./lower/program.js";
import type { Op } from "./ops.js";
import { prune } from "./passes/prune.js";
import { simplify } from "./passes/simplify.js";
import { exactly, type Range } from "./range.js";
import type { SourceRequest } from "./source/files.js";
import { instantiate, type Construction, type Instance } from "./source/instantiate.js";
import { Sources } from "./source/parse.js";
import { moduleRunner, type Instrument } from "./source/run.js";

export interface CompileRequest extends SourceRequest, Construction {
  /** Entry points to leave out. A field that only they write becomes a constant. */
  readonly omit?: readonly string[];
}

export interface Compiled {
  readonly program: Program;
  readonly interface: KernelInterface;
  /** The interval proved for each source expression that the analysis reached. One may appear several times. */
  readonly claims: readonly { span: Span; range: Range }[];
  /** Each place where the source saturates, clamps or wraps a value. */
  readonly narrowings: readonly Span[];
  /** Builds the kernel afresh in Node, from the source that was compiled. */
  readonly instantiate: (instrument?: Instrument) => Instance;
}

const NARROWINGS: readonly Op[] = ["sat", "clamp", "wrap", "toUint32"];

/** Throws a CompileError with every diagnostic if the kernel is refused. */
export function compileSource(request: CompileRequest): Compiled {
  const sources = new Sources(request);
  const run = moduleRunner(sources);
  const build = (instrument?: Instrument): Instance => {
    try {
      return instantiate(sources, instrument ? moduleRunner(sources, instrument) : run, request);
    } catch (error) {
      throw error instanceof Refusal ? new CompileError([error.diagnostic]) : error;
    }
  };
  const { program, diagnostics, expressions } = lowerProgram(sources, build(), request.omit ?? []);
  diagnostics.push(...analyseRanges(program));
  const claims = expressions.flatMap(({ span, expr }) => {
    const range = expr.kind === "const" ? exactly(expr.value) : expr.range;
    return range ? [{ span, range }] : [];
  });
  const narrowings = expressions.flatMap(({ expr }) =>
    expr.kind === "op" && NARROWINGS.includes(expr.op) ? [expr.span] : [],
  );
  simplify(program);
  prune(program);
  diagnostics.push(...checkMultiplierless(program));
  if (diagnostics.length > 0) throw new CompileError(diagnostics);
  return { program, interface: interfaceOf(program), claims, narrowings, instantiate: build };
}
