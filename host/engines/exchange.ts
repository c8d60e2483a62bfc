/** The host's side of targets/harness/protocol.ts: writes a request, and reads the reply. */
import type { KernelInterface } from "../../compiler/interface.js";
import { COMMAND } from "../../targets/harness/protocol.js";
import { bytesOf, decodeWords, encodeWords } from "../../targets/words.js";
import { checkCall, isArray, longestAt, typedResult, type Call, type Outcome } from "./engine.js";

export type Snapshot = readonly ArrayLike<number>[];

export interface Exchange {
  readonly calls: readonly Call[];
  /** The state to start from, if not the first one. */
  readonly from?: Snapshot;
  /** Report the state after every call, not only after the last. */
  readonly everyState: boolean;
  /** Report the state at the end, for the next exchange to start from. */
  readonly keepsState: boolean;
  /** Put the arrays of every other call at an odd element, to catch code that assumes alignment. */
  readonly misaligns: boolean;
}

/** A request grows in one buffer: with thousands of short calls, allocating would cost more than running them. */
class Request {
  private buffer = Buffer.allocUnsafe(1 << 16);
  private size = 0;

  /** Makes room at the end, and gives where it starts. */
  private reserve(bytes: number): number {
    const start = this.size;
    this.size += bytes;
    if (this.size > this.buffer.length) {
      const larger = Buffer.allocUnsafe(2 * this.size);
      this.buffer.copy(larger, 0, 0, start);
      this.buffer = larger;
    }
    return start;
  }

  word(value: number): void {
    const at = this.reserve(4);
    this.buffer.writeInt32LE(value, at);
  }

  scalar(value: number): void {
    this.word(value | 0);
    this.word(Math.floor(value / 2 ** 32));
  }

  bytes(bytes: Uint8Array): void {
    const at = this.reserve(bytes.length);
    this.buffer.set(bytes, at);
  }

  contents(): Buffer {
    return this.buffer.subarray(0, this.size);
  }
}

export function writeRequest(
  kernel: KernelInterface,
  { calls, from, everyState, keepsState, misaligns }: Exchange,
): Uint8Array {
  const request = new Request();
  if (from) {
    request.word(COMMAND.PUT_STATE);
    kernel.state.forEach(({ word }, i) => request.bytes(encodeWords(from[i], word)));
  }
  calls.forEach((call, number) => {
    request.word(COMMAND.FIRST_CALL + kernel.signatures.indexOf(checkCall(kernel, call)));
    call.args.forEach((arg, i) => {
      if (!isArray(arg)) return request.scalar(Number(arg));
      const longest = longestAt(arg, call.args);
      const same = call.args.findIndex((other) => isArray(other) && longestAt(other, call.args) === longest);
      request.word(arg.length);
      request.word(same < i ? same : -1);
      request.word(misaligns ? (number >> i) & 1 : 0);
      request.word(longest.length);
      request.bytes(bytesOf(arg));
    });
    if (everyState) request.word(COMMAND.GET_STATE);
  });
  if (keepsState) request.word(COMMAND.GET_STATE);
  request.word(COMMAND.END);
  return request.contents();
}

/** Also writes each call's outputs into its arrays. */
export function readReply(
  kernel: KernelInterface,
  { calls, everyState, keepsState }: Exchange,
  reply: Buffer,
): { outcomes: Outcome[]; state?: Snapshot } {
  let position = 0;
  const take = (bytes: number): Buffer => reply.subarray(position, (position += bytes));
  const readState = (): Snapshot =>
    kernel.state.map(({ word, length = 1 }) => decodeWords(take(length * word.bytes), word));
  const outcomes = calls.map(({ name, args }): Outcome => {
    const signature = kernel.signatures.find((candidate) => candidate.name === name)!;
    const result = typedResult(
      signature,
      reply.readUInt32LE(position) + reply.readInt32LE(position + 4) * 2 ** 32,
    );
    const work = reply.readUInt32LE(position + 8);
    const stack = reply.readUInt32LE(position + 12);
    position += 16;
    args.forEach(
      (arg, i) => isArray(arg) && signature.params[i].written && bytesOf(arg).set(take(arg.byteLength)),
    );
    return { result, work, stack, state: everyState ? readState() : undefined };
  });
  return { outcomes, state: keepsState ? readState() : undefined };
}
