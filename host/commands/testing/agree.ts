/** Asserts that targets compute the same bits as Node. */
import { copyCall, type Argument, type Call } from "../../engines/engine.js";
import { checkEngine, openEngine } from "../../engines/open.js";
import { loadSubject } from "../../families/subject.js";
import { callsFor, compareTargets } from "../verify/verify.js";
import { requestFor, withEntries, type KernelOptions, type KernelSource } from "./load.js";

export interface AgreementOptions<T> extends KernelOptions {
  /** wasm and c unless given. */
  readonly on?: readonly string[];
  readonly seed?: number;
  /** Makes calls of your own, which are then repeated on each target. Without it, calls come from the declared types. */
  readonly drive?: (kernel: Pick<T, keyof T>) => void;
}

/** Rejects with the first value that differs on each target, in any output or in the state. */
export async function expectTargetsAgree<T>(
  source: KernelSource,
  { on = ["wasm", "c"], seed, drive, ...options }: AgreementOptions<T> = {},
): Promise<void> {
  on.forEach(checkEngine);
  const subject = await loadSubject(requestFor(source, options));
  const calls: Call[] = drive ? [] : callsFor(subject, seed);
  if (drive) {
    const node = await openEngine(subject.compiled, "node");
    const record = (name: string, args: readonly Argument[]): unknown => (
      calls.push(copyCall({ name, args })),
      node.run([{ name, args }])[0].result
    );
    drive(withEntries({}, subject.compiled, record) as T);
    if (calls.length === 0) throw new Error("drive made no call, so there is nothing to compare.");
  }
  const failed = (await compareTargets(subject, calls, on)).filter(({ ok }) => !ok);
  if (failed.length > 0)
    throw new Error(
      failed.map(({ target, message }) => `${target} differs from Node: ${message}`).join("\n"),
    );
}
