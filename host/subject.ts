/** Turns "a shipped kernel's name, or a file" into something compiled. */
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Compiled } from "../compiler/compile.js";
import { UsageError } from "../compiler/errors.js";
import { defaultPrefix } from "../targets/c/names.js";
import type { CatalogueEntry, Preparation, Settings } from "./catalogue/entry.js";
import type { Matrix } from "./numeric/matrix.js";
import { packagePath } from "./paths.js";

export interface KernelRequest {
  /** The name of a shipped kernel, or the path of a .ts file. */
  readonly kernel: string;
  /** The constructor's options. */
  readonly set?: Settings;
  /** For a shipped solver: a matrix to bake into flash. */
  readonly matrix?: Matrix;
  /** Which class is the kernel, if the file exports several. */
  readonly className?: string;
  /** The file's text, if it is not on disk. */
  readonly source?: string;
}

export interface Subject extends Preparation {
  readonly compiled: Compiled;
  /** The C prefix, unless the user gives one. */
  readonly prefix: string;
  readonly entry?: CatalogueEntry;
}

const isPath = (kernel: string): boolean =>
  /\.m?ts$|[\\/]/.test(kernel) || (/\./.test(kernel) && existsSync(kernel));

/** It brings every shipped kernel with it, which a user's file does not need. */
const loadCatalogue = (): Promise<typeof import("./catalogue/index.js")> => import("./catalogue/index.js");

async function compileFile(
  file: string,
  { options, omit }: Preparation,
  { className, source }: Partial<KernelRequest>,
): Promise<Compiled> {
  // The parser takes half a second to load, so it waits until it is needed.
  const { compileSource } = await import("../compiler/compile.js");
  const overlay = source === undefined ? undefined : { [resolve(file)]: source };
  return compileSource({
    file,
    options,
    omit,
    className,
    overlay,
    packages: { "shiftadd/kernels": packagePath("kernels", "index.ts") },
  });
}

export async function compileShipped(entry: CatalogueEntry, preparation: Preparation): Promise<Compiled> {
  const { createKernel } = await loadCatalogue();
  createKernel(entry, preparation.options);
  return compileFile(packagePath("kernels", entry.file), preparation, {});
}

export async function loadSubject(request: KernelRequest): Promise<Subject> {
  const { kernel, set = {}, matrix } = request;
  if (isPath(kernel)) {
    if (matrix)
      throw new UsageError(
        "--matrix is for the shipped solvers. Give your own kernel its data with --set, or in its constructor.",
      );
    const compiled = await compileFile(kernel, { options: set }, request);
    return { options: set, compiled, prefix: defaultPrefix(compiled.program.name) };
  }
  const { CATALOGUE, checkSettings, findKernel } = await loadCatalogue();
  const entry = findKernel(kernel, CATALOGUE);
  checkSettings(entry, set);
  const preparation = entry.prepare(set, matrix);
  return {
    ...preparation,
    compiled: await compileShipped(entry, preparation),
    prefix: defaultPrefix(entry.name),
    entry,
  };
}
