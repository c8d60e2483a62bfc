/** Runs a hand-written C peer through the same harness as a generated kernel. */
import { readFileSync } from "node:fs";
import type { Parameter, Signature } from "../../compiler/interface.js";
import { INT32 } from "../../compiler/range.js";
import { CApi } from "../../targets/c/api.js";
import { cEngine, type CEngine } from "../engines/c.js";
import { packagePath } from "../paths.js";
import type { Build } from "../tools/toolchain.js";

/** A peer's floats travel as the 32-bit words that hold them. */
export const floatWords = (values: ArrayLike<number>): Int32Array =>
  new Int32Array(Float32Array.from(values).buffer);
export const wordFloats = (words: Int32Array): Float32Array => new Float32Array(words.buffer);

/** A 32-bit scalar, or an array of `length` words. */
export function peerParameter(name: string, length?: number, written = false): Parameter {
  const word = { bytes: 4, signed: true } as const;
  return {
    name,
    type: "I32",
    word,
    boolean: false,
    range: INT32,
    written,
    length: length === undefined ? undefined : { kind: "fixed", value: length },
  };
}

/** The peer in peers/<name>.c keeps its state to itself, so all its calls must be in one run. */
export function openPeer(
  name: string,
  functions: Readonly<Record<string, Parameter[]>>,
  build: Build,
): CEngine {
  const signatures = Object.entries(functions).map(([entry, params]): Signature => ({
    name: entry,
    takesState: false,
    params,
  }));
  const files = [`${name}.c`, `${name}.h`].map((file) => [
    file,
    readFileSync(packagePath("host", "bench", "peers", file)),
  ]);
  return cEngine(new CApi({ name, signatures, state: [] }, name), Object.fromEntries(files), build);
}
