/** `check` stands apart from `compile`, so that it loads no target. */
import { printProgram } from "../../../compiler/print.js";
import { loadSubject, type KernelRequest } from "../../families/subject.js";
import { reportOf, type Report } from "../../../compiler/report.js";

/**
 * Proves a kernel safe, and gives its costs, and with `ir` the IR and its ranges as text. Throws a CompileError with
 * every diagnostic if it is refused.
 */
export async function check(
  request: KernelRequest & { readonly ir?: boolean },
): Promise<Report & { readonly ir?: string }> {
  const { program } = (await loadSubject(request)).compiled;
  return { ...reportOf(program), ...(request.ir && { ir: printProgram(program) }) };
}
