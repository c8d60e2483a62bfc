/** Runs the built command line, as a user would. `npm test` builds it first. */
import { spawnSync } from "node:child_process";
import { onTestFinished } from "vitest";
import { packagePath } from "../../host/files/paths.js";
import { makeScratch, removeScratch } from "../../host/engines/tools/scratch.js";

export const CLI = packagePath("dist", "host", "cli", "main.js");

export function shiftadd(args, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    ...options,
  });
  return { status, stdout, stderr };
}

/** An empty folder that is removed when the test ends. */
export function scratch() {
  const folder = makeScratch();
  onTestFinished(() => removeScratch(folder));
  return folder;
}
