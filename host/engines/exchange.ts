/** The host's side of targets/harness/protocol.ts: writes a request, and reads the reply. */
import type { KernelInterface } from "../../compiler/interface.js";
import { COMMAND } from "../../targets/harness/protocol.js";
import { decodeWords, encodeWords } from "../../targets/words.js";
import { checkCall, isArray, typedResult, type Call, type Outcome } from "./engine.js";

export type Snapshot = readonly ArrayLike<number>[];

export interface Exchange {
  readonly calls: readonly Call[];
  /** The state to start from, if not the first one. */
  readonly from?: Snapshot;
  /** Report the state after every call, not only after the last. */
  readonly everyState: boolean;
  /** Put the arrays of every other call at an odd element, to catch code that assumes alignment. */
  readonly misaligns: boolean;
}

const words = (...values: number[]): Uint8Array => encodeWords(values, { bytes: 4, signed: true });
const SCALAR = { bytes: 8, signed: true } as const;

export function writeRequest(
  kernel: KernelInterface,
  { calls, from, everyState, misaligns }: Exchange,
): Uint8Array {
  const chunks = from
    ? [words(COMMAND.PUT_STATE), ...kernel.state.map(({ word }, i) => encodeWords(from[i], word))]
    : [];
  calls.forEach((call, number) => {
    const signature = checkCall(kernel, call);
    chunks.push(words(COMMAND.FIRST_CALL + kernel.signatures.indexOf(signature)));
    call.args.forEach((arg, i) => {
      if (!isArray(arg)) return void chunks.push(encodeWords([Number(arg)], SCALAR));
      const same = call.args.indexOf(arg);
      chunks.push(
        words(arg.length, same < i ? same : -1, misaligns ? (number >> i) & 1 : 0),
        encodeWords(arg, signature.params[i].word),
      );
    });
    if (everyState) chunks.push(words(COMMAND.GET_STATE));
  });
  return Buffer.concat([...chunks, words(COMMAND.GET_STATE, COMMAND.END)]);
}

/** Also writes each call's outputs into its arrays. */
export function readReply(
  kernel: KernelInterface,
  { calls, everyState }: Exchange,
  reply: Buffer,
): { outcomes: Outcome[]; state: Snapshot } {
  let position = 0;
  const take = (bytes: number): Buffer => reply.subarray(position, (position += bytes));
  const readState = (): Snapshot =>
    kernel.state.map(({ word, length = 1 }) => decodeWords(take(length * word.bytes), word));
  const outcomes = calls.map(({ name, args }): Outcome => {
    const signature = kernel.signatures.find((candidate) => candidate.name === name)!;
    const result = typedResult(signature, take(8).readBigInt64LE());
    const [work, stack] = [take(4).readUInt32LE(), take(4).readUInt32LE()];
    args.forEach(
      (arg, i) =>
        isArray(arg) &&
        signature.params[i].written &&
        arg.set(decodeWords(take(arg.byteLength), signature.params[i].word)),
    );
    return { result, work, stack, state: everyState ? readState() : undefined };
  });
  return { outcomes, state: readState() };
}
