/** Temporary folders. Any that are still there when the process ends are removed then. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const open = new Set<string>();

export function removeScratch(folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  open.delete(folder);
}

process.once("exit", () => open.forEach(removeScratch));

export function makeScratch(): string {
  const folder = mkdtempSync(join(tmpdir(), "shiftadd-"));
  open.add(folder);
  return folder;
}
