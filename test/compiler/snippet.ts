/** Compiles a few lines of kernel, with the runtime already imported on a line of its own. */
import { compileSource } from "../../compiler/compile.js";
import { CompileError } from "../../compiler/errors.js";
import { Random } from "../../host/math/random.js";
import { makeCalls } from "../../host/engines/calls/vectors.js";
import * as runtime from "../../runtime/index.js";
import { checkClaims } from "./random/claims.js";

const HEADER = `import { ${Object.keys(runtime).join(", ")} } from "shiftadd/runtime"; import type { I8, I16, I32, U8, U16, U32, Int, UInt } from "shiftadd/runtime"; `;

/** The snippet's first line is line 1. */
export const withImports = (body) => HEADER + body;

export function compileSnippet(body, { file = "/snippet/kernel.ts", files = {}, ...request } = {}) {
  return compileSource({ file, overlay: { ...files, [file]: withImports(body) }, ...request });
}

/** Every diagnostic, or none if it compiles. */
export function diagnose(body, options) {
  try {
    compileSnippet(body, options);
    return [];
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    return error.diagnostics;
  }
}

/** Compiles a snippet, and checks its intervals on generated calls. It fits `bundle`. */
export function proved(body, seed = 1) {
  const compiled = compileSnippet(body, { file: `/snippet/kernel${seed}.ts` });
  const calls = makeCalls(compiled.interface, new Random(seed), { count: 60, allowsInPlace: true });
  return { seed, compiled, calls, breaches: checkClaims(compiled, calls).breaches };
}
