/** Runs one kernel on several targets, and compares every output and the whole state with Node's. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { UsageError } from "../../compiler/errors.js";
import type { Files } from "../../targets/c/project.js";
import type { Call, Engine } from "../engines/engine.js";
import { checkEngine, openEngine, using, type OpenOptions } from "../engines/open.js";
import { Random } from "../numeric/random.js";
import { loadSubject, type KernelRequest, type Subject } from "../subject.js";
import { ToolError } from "../tools/process.js";
import { describeDifference, firstDifference, trace, type Difference, type Trace } from "./compare.js";
import { affordableCount, makeCalls } from "./vectors.js";

export interface VerifyOptions {
  /** node, wasm and c unless given. */
  readonly on?: readonly string[];
  readonly seed?: number;
  /** About how many calls to make. */
  readonly calls?: number;
  /** A folder that `compile` wrote. Its C is tested in place of freshly generated C. */
  readonly dir?: string;
  /** The C prefix. */
  readonly name?: string;
}

export interface TargetResult {
  readonly target: string;
  readonly ok: boolean;
  readonly difference?: Difference;
  /** What differed, or how the target failed to run. */
  readonly message?: string;
}

export interface Verification {
  readonly kernel: string;
  readonly ok: boolean;
  readonly calls: number;
  readonly targets: readonly TargetResult[];
}

const DEFAULT_TARGETS = ["node", "wasm", "c"];
const NODE_SECONDS = 60;

function readLibrary(dir: string, prefix: string): Files {
  const read = (name: string): [string, Uint8Array] => {
    if (!existsSync(join(dir, name)))
      throw new UsageError(`There is no ${name} in ${dir}. Give the --name that compile was given.`);
    return [name, readFileSync(join(dir, name))];
  };
  return Object.fromEntries([`${prefix}.c`, `${prefix}.h`].map(read));
}

/** A loop with no static bound may not end on generated inputs. */
export function traceInNode(engine: Engine, calls: readonly Call[]): Trace {
  try {
    return runInNewContext("work()", { work: () => trace(engine, calls) }, { timeout: NODE_SECONDS * 1000 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw new UsageError(
      `The kernel did not finish in Node within ${NODE_SECONDS} s. If a loop never ends on some inputs, exclude them with expectRange.`,
    );
  }
}

export async function compareTargets(
  { compiled }: Subject,
  calls: readonly Call[],
  on: readonly string[],
  options: OpenOptions = {},
): Promise<TargetResult[]> {
  const expected = traceInNode(await openEngine(compiled, "node"), calls);
  const results: TargetResult[] = [];
  for (const target of on) {
    try {
      const actual = using(
        await openEngine(compiled, target, { misaligns: true, seconds: 120, ...options }),
        (engine) => trace(engine, calls),
      );
      const difference = firstDifference(compiled.interface, expected, actual);
      results.push({
        target,
        ok: !difference,
        difference,
        message: difference && describeDifference(difference),
      });
    } catch (error) {
      if (!(error instanceof ToolError)) throw error;
      results.push({ target, ok: false, message: error.message });
    }
  }
  return results;
}

export function callsFor(
  { compiled, typicalCalls }: Subject,
  seed = 1,
  count = affordableCount(compiled.interface),
): Call[] {
  const random = new Random(seed);
  const typical = typicalCalls?.(random) ?? [];
  return [...typical, ...makeCalls(compiled.interface, random, { count, allowsInPlace: true })];
}

export async function verify(request: KernelRequest & VerifyOptions): Promise<Verification> {
  const { on = DEFAULT_TARGETS, dir } = request;
  on.forEach(checkEngine);
  const subject = await loadSubject(request);
  const prefix = request.name ?? subject.prefix;
  const calls = callsFor(subject, request.seed, request.calls);
  const targets = await compareTargets(subject, calls, on, {
    prefix,
    files: dir === undefined ? undefined : readLibrary(dir, prefix),
  });
  return { kernel: request.kernel, ok: targets.every(({ ok }) => ok), calls: calls.length, targets };
}
