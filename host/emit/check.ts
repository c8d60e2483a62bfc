/** `check` stands apart from `compile`, so that it loads no target. */
import { loadSubject, type KernelRequest } from "../subject.js";
import { reportOf, type Report } from "./report.js";

/** Proves a kernel safe, and gives its costs. Throws a CompileError with every diagnostic if it is refused. */
export async function check(request: KernelRequest): Promise<Report> {
  return reportOf((await loadSubject(request)).compiled.program);
}
