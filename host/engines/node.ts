/** The source itself, running in Node. */
import type { KernelInterface, StateMember } from "../../compiler/interface.js";
import type { Reference } from "../../compiler/source/reference.js";
import {
  checkApartFromState,
  checkCall,
  typedResult,
  type Call,
  type Engine,
  type Outcome,
} from "./engine.js";

function invoke(holder: object, { name, args }: Call): unknown {
  const member: unknown = Reflect.get(holder, name);
  return typeof member === "function" ? member.apply(holder, args) : member;
}

/** An object as it is, with no compiler involved: there are no checks but its own, and no state to show. */
export function objectEngine(object: object): Engine {
  return {
    run: (calls) => calls.map((call) => ({ result: invoke(object, call) as Outcome["result"] })),
    close: () => undefined,
  };
}

export function nodeEngine(kernel: KernelInterface, reference: Reference): Engine {
  const read = ({ path, length }: StateMember): ArrayLike<number> => {
    const value = reference.read(path);
    if (length === undefined) return [Number(value) + 0];
    return Array.isArray(value) ? value.map((element: number) => element + 0) : (value as Int32Array).slice();
  };
  const held = kernel.state.map(({ path }) => reference.read(path));
  return {
    run: (calls, options) =>
      calls.map((call) => {
        const signature = checkCall(kernel, call);
        checkApartFromState(kernel, call, held);
        const result = typedResult(signature, reference.call(call.name, call.args));
        return { result, state: options?.state ? kernel.state.map(read) : undefined };
      }),
    close: () => undefined,
  };
}
