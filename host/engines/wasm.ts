/** A kernel's WebAssembly, running in Node. */
import type { KernelInterface } from "../../compiler/interface.js";
import type { WasmCode } from "../../targets/wasm/index.js";
import { bytesOf, decodeWords, type IntegerArray } from "../../targets/words.js";
import {
  checkCall,
  isArray,
  longestAt,
  typedResult,
  type Call,
  type Engine,
  type Outcome,
} from "./engine.js";

/** The part of the WebAssembly API that is used here. Node's own types leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Record<string, unknown> };
};

interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

const PAGE = 65536;

export function wasmEngine(kernel: KernelInterface, { bytes, heap, stateAddresses }: WasmCode): Engine {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes));
  const memory = exports["shiftadd.memory"] as Memory;
  const view = (address: number, length: number): Uint8Array =>
    new Uint8Array(memory.buffer, address, length);
  const readState = (): ArrayLike<number>[] =>
    kernel.state.map(({ word, length = 1 }, i) =>
      decodeWords(view(stateAddresses[i], length * word.bytes), word),
    );

  const perform = (call: Call): Outcome["result"] => {
    const signature = checkCall(kernel, call);
    const addresses = new Map<IntegerArray, number>();
    let end = heap;
    for (const array of call.args.filter(isArray)) {
      const longest = longestAt(array, call.args);
      if (!addresses.has(longest)) {
        addresses.set(longest, end);
        // An empty array still has an address of its own.
        end += Math.ceil(Math.max(1, longest.byteLength) / 16) * 16;
      }
      addresses.set(array, addresses.get(longest)!);
    }
    if (end > memory.buffer.byteLength) memory.grow(Math.ceil((end - memory.buffer.byteLength) / PAGE));
    for (const [array, address] of addresses) view(address, array.byteLength).set(bytesOf(array));
    const args = call.args.flatMap((arg, i) => {
      if (!isArray(arg)) return [Number(arg)];
      return signature.params[i].length!.kind === "free"
        ? [addresses.get(arg)!, arg.length]
        : [addresses.get(arg)!];
    });
    const value = (exports[call.name] as (...args: number[]) => unknown)(...args);
    call.args.forEach(
      (arg, i) =>
        isArray(arg) &&
        signature.params[i].written &&
        bytesOf(arg).set(view(addresses.get(arg)!, arg.byteLength)),
    );
    return typedResult(signature, value);
  };
  return {
    run: (calls, options) =>
      calls.map((call) => ({ result: perform(call), state: options?.state ? readState() : undefined })),
    close: () => undefined,
  };
}
