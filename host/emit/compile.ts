/** Compiles a kernel for a target, and writes the folder. */
import { UsageError } from "../../compiler/errors.js";
import { emitC } from "../../targets/c/index.js";
import { checkPrefix } from "../../targets/c/names.js";
import { projectFiles, type Files } from "../../targets/c/project.js";
import { findCpu } from "../../targets/cpus.js";
import { writeFolder } from "../data/output.js";
import { loadSubject, type KernelRequest, type Subject } from "../subject.js";
import { goldensFor } from "./goldens.js";
import { reportOf, type Report } from "./report.js";

export interface CompileOptions {
  /** "c" unless given. */
  readonly target?: string;
  /** For the C target: "generic" unless given. */
  readonly cpu?: string;
  /** The prefix of the files and of every C name. */
  readonly name?: string;
  /** The folder to write. Without it the files are only returned. */
  readonly out?: string;
}

export interface Compilation {
  readonly name: string;
  readonly files: Files;
  readonly report: Report;
}

type Emitter = (subject: Subject, prefix: string, options: CompileOptions) => Files | Promise<Files>;

const EMITTERS: Readonly<Record<string, Emitter>> = {
  c(subject, prefix, { cpu = "generic" }) {
    const { compiled, notes, definitions } = subject;
    return projectFiles(
      emitC(compiled.program, { prefix, dialect: findCpu(cpu).dialect, notes, definitions }),
      goldensFor(subject),
    );
  },
  async wasm({ compiled, notes, definitions }, prefix) {
    const { emitWasm } = await import("../../targets/wasm/index.js");
    const { bytes, heap } = emitWasm(compiled.program);
    const { name, signatures } = compiled.interface;
    return {
      [`${prefix}.wasm`]: bytes,
      [`${prefix}.json`]: `${JSON.stringify({ name, heap, notes, definitions, signatures }, null, 2)}\n`,
    };
  },
};

export const TARGETS: readonly string[] = Object.keys(EMITTERS);

export async function compile(request: KernelRequest & CompileOptions): Promise<Compilation> {
  const { target = "c", cpu, out } = request;
  if (!TARGETS.includes(target))
    throw new UsageError(`There is no target "${target}". Choose from: ${TARGETS.join(", ")}.`);
  if (cpu !== undefined && target !== "c")
    throw new UsageError(`--cpu is for --target c, not ${target}. Leave it out.`);
  if (cpu !== undefined) findCpu(cpu);
  if (request.name !== undefined) checkPrefix(request.name);
  const subject = await loadSubject(request);
  const name = request.name ?? subject.prefix;
  const files = await EMITTERS[target](subject, name, request);
  if (out !== undefined) writeFolder(out, files);
  return { name, files, report: reportOf(subject.compiled.program) };
}

/** Proves a kernel safe, and gives its costs. Throws a CompileError with every diagnostic if it is refused. */
export async function check(request: KernelRequest): Promise<Report> {
  return reportOf((await loadSubject(request)).compiled.program);
}
