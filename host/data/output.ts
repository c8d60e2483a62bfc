/** Writes outputs so that a failed run leaves them as they were: all go to temporary names first. */
import { mkdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { messageOf, UsageError } from "../../compiler/errors.js";

export function writeFiles(files: Readonly<Record<string, string | Uint8Array>>): void {
  const staged = new Map<string, string>();
  let current = "";
  try {
    for (const [path, contents] of Object.entries(files)) {
      current = path;
      if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error("it is a folder");
      mkdirSync(dirname(path), { recursive: true });
      staged.set(path, join(dirname(path), `.${basename(path)}.${process.pid}.tmp`));
      writeFileSync(staged.get(path)!, contents);
    }
    for (const [path, temporary] of staged) renameSync(temporary, (current = path));
  } catch (error) {
    for (const temporary of staged.values()) rmSync(temporary, { force: true });
    throw new UsageError(`Cannot write ${current}: ${messageOf(error)}. Choose another path.`);
  }
}

/** Other files in the folder are left alone. */
export function writeFolder(folder: string, files: Readonly<Record<string, string | Uint8Array>>): void {
  writeFiles(
    Object.fromEntries(Object.entries(files).map(([name, contents]) => [join(folder, name), contents])),
  );
}
