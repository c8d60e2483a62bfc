/**
 * Writes outputs so that a failed or interrupted run leaves them as they were. Nothing has a name on
 * the disk until `commit`, which writes each file beside its destination and then renames them all.
 */
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { randomUUID } from "node:crypto";
import { dirname, join, resolve } from "node:path";
import { messageOf, UsageError } from "../../compiler/errors.js";

export type Chunk = string | Uint8Array;

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const COPY_BYTES = 2 ** 20;

const temporaryIn = (folder: string): string => join(folder, `.shiftadd-${randomUUID()}.tmp`);

function writing<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const cause = messageOf(error).replace(/^E[A-Z]+: ([^,]+),.*/s, "$1");
    throw new UsageError(`Cannot write ${path}: ${cause}. Choose another path.`);
  }
}

/** The folder of `path`, or the nearest one above it that exists. */
function nearestFolder(path: string): string {
  const folder = dirname(resolve(path));
  return fs.existsSync(folder) ? folder : nearestFolder(folder);
}

/** Refuses a path that cannot be written, before any work is done. */
export function checkDestination(path: string): void {
  writing(path, () => {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    if (existing && !existing.isFile())
      throw new Error(`it is a ${existing.isDirectory() ? "folder" : "device or a pipe"}`);
    if (!fs.statSync(nearestFolder(path)).isDirectory())
      throw new Error("a file is in the way of its folder");
    fs.accessSync(existing ? path : nearestFolder(path), fs.constants.W_OK);
  });
}

function* readBack(spool: number): Iterable<Uint8Array> {
  const buffer = Buffer.allocUnsafe(COPY_BYTES);
  for (let at = 0, count; (count = fs.readSync(spool, buffer, 0, COPY_BYTES, at)) > 0; at += count)
    yield buffer.subarray(0, count);
}

function writeChunks(path: string, chunks: Iterable<Chunk>, mode?: number): void {
  const file = fs.openSync(path, "wx", mode);
  try {
    for (const chunk of chunks) fs.writeFileSync(file, chunk);
  } finally {
    fs.closeSync(file);
  }
}

export class Outputs {
  private readonly files = new Map<string, { path: string; chunks: Iterable<Chunk> }>();
  private readonly spools: number[] = [];

  add(path: string, contents: Chunk | Iterable<Chunk>): void {
    checkDestination(path);
    // A symbolic link is written through, not replaced.
    const target = fs.existsSync(path) ? fs.realpathSync(path) : resolve(path);
    if (this.files.has(target))
      throw new UsageError(`Two outputs go to ${path}. Give each a file of its own.`);
    const isOne = typeof contents === "string" || contents instanceof Uint8Array;
    this.files.set(target, { path, chunks: isOne ? [contents] : contents });
  }

  /** Gives a function that appends to an output too long for memory. It is held in a file with no name. */
  open(path: string): (chunk: Chunk) => void {
    const spool = writing(path, () => {
      const temporary = temporaryIn(tmpdir());
      this.spools.push(fs.openSync(temporary, "wx+", 0o600));
      fs.unlinkSync(temporary);
      return this.spools.at(-1)!;
    });
    this.add(path, readBack(spool));
    return (chunk) => writing(path, () => fs.writeFileSync(spool, chunk));
  }

  commit(): void {
    const staged: { path: string; temporary: string; target: string }[] = [];
    // While it has a listener, a signal cannot end the process between two of the steps below.
    const finishFirst = (): void => {};
    for (const signal of SIGNALS) process.on(signal, finishFirst);
    try {
      for (const [target, { path, chunks }] of this.files) {
        const temporary = temporaryIn(nearestFolder(target));
        staged.push({ path, temporary, target });
        const mode = fs.statSync(target, { throwIfNoEntry: false })?.mode;
        writing(path, () => writeChunks(temporary, chunks, mode));
      }
      for (const { path, target } of staged)
        writing(path, () => fs.mkdirSync(dirname(target), { recursive: true }));
      for (const { path, temporary, target } of staged) writing(path, () => fs.renameSync(temporary, target));
    } finally {
      for (const { temporary } of staged) fs.rmSync(temporary, { force: true });
      for (const signal of SIGNALS) process.off(signal, finishFirst);
      this.discard();
    }
  }

  /** Drops whatever has not been committed. */
  discard(): void {
    this.files.clear();
    for (const spool of this.spools.splice(0)) fs.closeSync(spool);
  }
}

export function writeFiles(files: Readonly<Record<string, Chunk>>): void {
  const outputs = new Outputs();
  for (const [path, contents] of Object.entries(files)) outputs.add(path, contents);
  outputs.commit();
}

/** Other files in the folder are left alone. */
export function writeFolder(folder: string, files: Readonly<Record<string, Chunk>>): void {
  writeFiles(
    Object.fromEntries(Object.entries(files).map(([name, contents]) => [join(folder, name), contents])),
  );
}
