/** Turns "a shipped kernel's name, or a file" into something compiled. */
import { existsSync } from "node:fs";
import { UsageError } from "../../compiler/errors.js";
import { defaultPrefix } from "../../targets/c/names.js";
import { compileFile, shippedSubject, type KernelRequest, type Subject } from "./common/subject.js";

export type { KernelRequest, Subject };

const isPath = (kernel: string): boolean =>
  /\.m?ts$|[\\/]/.test(kernel) || (/\./.test(kernel) && existsSync(kernel));

export async function loadSubject(request: KernelRequest): Promise<Subject> {
  const { kernel, set = {}, matrix } = request;
  if (!isPath(kernel)) {
    // It brings every shipped kernel with it, which a user's file does not need.
    const { CATALOGUE, findKernel } = await import("./catalogue.js");
    return shippedSubject(findKernel(kernel, CATALOGUE), set, matrix);
  }
  if (matrix)
    throw new UsageError(
      "--matrix is for the shipped solvers. Give your own kernel its data with --set, or in its constructor.",
    );
  const compiled = await compileFile(kernel, { options: set }, request);
  return { options: set, compiled, prefix: defaultPrefix(compiled.program.name) };
}
