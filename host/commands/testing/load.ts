/** A kernel on any engine, behind the interface of its own class. */
import { fileURLToPath } from "node:url";
import type { Compiled } from "../../../compiler/compile.js";
import { assembled, flattened } from "../../../compiler/shapes.js";
import { arrayTypeOf } from "../../../targets/words.js";
import { Names } from "../../../targets/c/names.js";
import { checkApartFromState, checkCall, type Argument, type Engine } from "../../engines/engine.js";
import { checkEngine, openEngine } from "../../engines/open.js";
import { loadSubject, type KernelRequest } from "../../families/subject.js";
import { countingEngine, type Overflow } from "../../engines/counting.js";

/** The name of a shipped kernel, a path, or `new URL("./kernel.ts", import.meta.url)`. */
export type KernelSource = string | URL;
export type KernelOptions = Omit<KernelRequest, "kernel">;

interface Controls {
  /** The state by name, as the C struct has it. */
  state(): Record<string, number | number[]>;
  /** Removes the engine's temporary files. */
  close(): void;
}

/** The public members of `T`, which is the kernel's class, or `typeof import("./kernel.js")` for plain functions. */
export type Loaded<T> = Pick<T, keyof T> & Omit<Controls, keyof T>;

export function requestFor(source: KernelSource, options: KernelOptions): KernelRequest {
  return {
    ...options,
    kernel: typeof source === "string" && !source.startsWith("file:") ? source : fileURLToPath(source),
  };
}

/**
 * Gives `object` a method, a getter or a setter for each entry point, and no more: to assign anything else would
 * change nothing in the kernel, so that throws.
 */
export function withEntries(
  object: object,
  { program, interface: kernel }: Compiled,
  invoke: (name: string, args: readonly Argument[]) => unknown,
): object {
  // An array that was given to the constructor may have become state.
  const held = program.state.map((cell) => ("data" in cell ? cell.data : undefined));
  for (const { name, access, shapes } of program.entries) {
    const call = (args: Argument[]): unknown => {
      checkCall(kernel, { name, args });
      checkApartFromState(kernel, { name, args }, held);
      return invoke(name, args);
    };
    const use = (...args: Argument[]): unknown => {
      if (!shapes) return call(args);
      const given = shapes.params.flatMap((shape, i) => flattened(shape, args[i])) as Argument[];
      const { params } = kernel.signatures.find((signature) => signature.name === name)!;
      const outputs = params.slice(given.length).map(({ word }) => new (arrayTypeOf(word))(1));
      const result = call([...given, ...outputs]);
      return shapes.result
        ? assembled(
            shapes.result,
            outputs.map(([value]) => value),
          )
        : result;
    };
    const how = access.how === "call" ? "value" : access.how;
    Object.defineProperty(object, access.key, { [how]: use, configurable: true });
  }
  return Object.preventExtensions(object);
}

function facade<T>(compiled: Compiled, engine: Engine): Loaded<T> {
  const { program, interface: kernel } = compiled;
  let snapshot: readonly ArrayLike<number>[] = program.state.map((cell) =>
    "length" in cell ? cell.data! : [cell.initial!],
  );
  const invoke = (name: string, args: readonly Argument[]): unknown => {
    const [{ result, state }] = engine.run([{ name, args }], { state: true });
    snapshot = state!;
    return result;
  };
  const taken = new Names();
  const names = kernel.state.map(({ name }) => taken.take(name));
  const controls: Controls = {
    state: () =>
      Object.fromEntries(
        kernel.state.map(({ length }, i) => [
          names[i],
          length === undefined ? snapshot[i][0] : Array.from(snapshot[i]),
        ]),
      ),
    close: () => engine.close(),
  };
  return withEntries(controls, compiled, invoke) as Loaded<T>;
}

/**
 * Compiles a kernel and builds one object of it on `engine`: "node" (the default), "wasm", "c", "c-sanitized"
 * or a CPU. A call that breaks a declared type or a contract throws on every engine.
 */
export async function load<T>(
  source: KernelSource,
  { engine = "node", ...options }: KernelOptions & { engine?: string } = {},
): Promise<Loaded<T>> {
  checkEngine(engine);
  const { compiled } = await loadSubject(requestFor(source, options));
  return facade(compiled, await openEngine(compiled, engine));
}

/** Like `load` in Node, and `overflows()` tells how often each sat, clamp and wrap has changed a value. */
export async function countOverflows<T>(
  source: KernelSource,
  options: KernelOptions = {},
): Promise<{ kernel: Loaded<T>; overflows: () => Overflow[] }> {
  const { compiled } = await loadSubject(requestFor(source, options));
  const engine = await countingEngine(compiled);
  return { kernel: facade(compiled, engine), overflows: engine.overflows };
}
