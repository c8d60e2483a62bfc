/** The source itself, running in Node. */
import type { KernelInterface, StateMember } from "../../compiler/interface.js";
import type { Instance } from "../../compiler/source/instantiate.js";
import { checkCall, typedResult, type Call, type Engine, type Outcome } from "./engine.js";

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

export function nodeEngine(kernel: KernelInterface, { object, exports, running }: Instance): Engine {
  const read = ({ path, length }: StateMember): ArrayLike<number> => {
    const root: unknown = path.module ? running.get(path.module)!.scope : object;
    const value = path.keys.reduce((owner, key) => Reflect.get(owner as object, key), root);
    if (length === undefined) return [Number(value) + 0];
    return Array.isArray(value) ? value.map((element: number) => element + 0) : (value as Int32Array).slice();
  };
  return {
    run: (calls, options) =>
      calls.map((call) => {
        const signature = checkCall(kernel, call);
        const isMethod =
          object && call.name in object && !(call.name in exports && Object.hasOwn(object, call.name));
        const result = typedResult(signature, invoke(isMethod ? object : exports, call));
        return { result, state: options?.state ? kernel.state.map(read) : undefined };
      }),
    close: () => undefined,
  };
}
