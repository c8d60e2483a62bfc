/**
 * Temporary folders, all under one root that lasts while any is open. Tools run synchronously, so a signal handler
 * could not interrupt them. A small shell stands by instead: if this process dies, by whatever signal, the shell's
 * input closes, and it kills the tool that was running and removes the root.
 */
import { spawn, type ChildProcess } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { messageOf, UsageError } from "../../../compiler/errors.js";

/** Absent on Windows, where folders are removed only on a normal exit. */
export const SHELL = existsSync("/bin/sh") ? "/bin/sh" : undefined;

/** A file of this name in a scratch folder holds the id of a process group to kill. */
export const GROUP_FILE = "shiftadd.pid";

const CLEAN_UP = `
read -r _
for file in "$1"/*/${GROUP_FILE}; do read -r group <"$file" && kill -s KILL -- "-$group"; done 2>/dev/null
command -p rm -rf -- "$1" 2>/dev/null || { command -p sleep 1; command -p rm -rf -- "$1"; }`;

const open = new Set<string>();
let root: { readonly path: string; readonly cleaner?: ChildProcess } | undefined;
let made = 0;

function startCleaner(path: string): ChildProcess | undefined {
  if (!SHELL) return undefined;
  // It shares stderr, so that whoever waits for our output to end also waits for it.
  const cleaner = spawn(SHELL, ["-c", CLEAN_UP, "sh", path], {
    detached: true,
    stdio: ["pipe", "ignore", "inherit"],
  });
  cleaner.on("error", () => undefined).unref();
  return cleaner;
}

function makeRoot(): string {
  try {
    return mkdtempSync(join(resolve(tmpdir()), "shiftadd-"));
  } catch (error) {
    throw new UsageError(
      `Cannot make a folder in ${tmpdir()}: ${messageOf(error)}. Set TMPDIR to a writable one.`,
    );
  }
}

export function removeScratch(folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  open.delete(folder);
  if (open.size > 0 || !root) return;
  rmSync(root.path, { recursive: true, force: true });
  root.cleaner?.kill("SIGKILL");
  root = undefined;
}

process.once("exit", () => open.forEach(removeScratch));

export function makeScratch(): string {
  if (!root) {
    const path = makeRoot();
    root = { path, cleaner: startCleaner(path) };
  }
  const folder = join(root.path, String(made++));
  mkdirSync(folder);
  open.add(folder);
  return folder;
}

/** Runs `work` in a folder that is removed afterwards. */
export function inScratch<T>(work: (folder: string) => T): T {
  const folder = makeScratch();
  try {
    return work(folder);
  } finally {
    removeScratch(folder);
  }
}
