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
import { shadowFields } from "./passes/shadow.js";
import { simplify } from "./passes/simplify.js";
import { exactly, type Range } from "./range.js";
import type { SourceRequest } from "./source/files.js";
import { instantiate, type Construction } from "./source/instantiate.js";
import { Sources } from "./source/parse.js";
import { copied, referenceBuilder, type Reference } from "./source/reference.js";
import type { Instrument } from "./source/run.js";
import { verifyProgram, type Stage } from "./verify.js";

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
  /** Builds the kernel afresh in Node, from the source as TypeScript emits it. */
  readonly instantiate: (instrument?: Instrument) => Reference;
}

const NARROWINGS: readonly Op[] = ["sat", "clamp", "wrap", "toUint32"];

function reported<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof Refusal ? new CompileError([error.diagnostic]) : error;
  }
}

/** Throws a CompileError with every diagnostic if the kernel is refused. */
export function compileSource(request: CompileRequest): Compiled {
  const sources = new Sources(request);
  const options = copied({ ...request.options });
  const instance = reported(() => instantiate(sources, request));
  const { program, diagnostics, expressions } = lowerProgram(sources, instance, request.omit ?? []);
  // What was refused leaves holes in the IR.
  const verify = (stage: Stage): unknown => diagnostics.length === 0 && verifyProgram(program, stage);
  verify("lowering");
  const findings = analyseRanges(program);
  diagnostics.push(...findings.diagnostics);
  const claims = expressions.flatMap(({ span, expr }) => {
    const range = expr.kind === "const" ? exactly(expr.value) : expr.range;
    return range ? [{ span, range }] : [];
  });
  const narrowings = expressions.flatMap(({ expr }) =>
    expr.kind === "op" && NARROWINGS.includes(expr.op) ? [expr.span] : [],
  );
  simplify(program);
  verify("simplify");
  prune(program);
  if (diagnostics.length === 0) shadowFields(program, findings.atRest);
  verify("prune");
  diagnostics.push(...checkMultiplierless(program));
  if (diagnostics.length > 0) throw new CompileError(diagnostics);

  const builder = (instrument?: Instrument): (() => Reference) =>
    referenceBuilder(sources, program, instance.recipe, options, instrument);
  const plain = builder();
  return {
    program,
    interface: interfaceOf(program),
    claims,
    narrowings,
    instantiate: (instrument) => reported(instrument ? builder(instrument) : plain),
  };
}
