/** Finds and runs outside tools. Nothing goes through a shell, and everything has a time limit. */
import { spawnSync } from "node:child_process";
import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import { UsageError } from "../../compiler/errors.js";
import type { Tool } from "../../targets/cpus.js";

/** A tool ran, and failed or hung. For generated code that is a result that differs, not bad usage. */
export class ToolError extends Error {
  override readonly name = "ToolError";
}

export function isInstalled({ command }: Tool): boolean {
  const folders = /[\\/]/.test(command) ? [""] : (process.env.PATH ?? "").split(delimiter);
  return folders.some((folder) => {
    try {
      accessSync(join(folder, process.platform === "win32" ? `${command}.exe` : command), constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

export function requireTools(tools: readonly Tool[], purpose: string): void {
  const missing = tools.filter((tool) => !isInstalled(tool));
  if (missing.length === 0) return;
  throw new UsageError(
    `${purpose} needs ${missing.map((tool) => tool.command).join(" and ")}, not found on the PATH. ` +
      `On Debian or Ubuntu: apt-get install ${[...new Set(missing.map((tool) => tool.debian))].join(" ")}`,
  );
}

/** Gives the tool's standard output. */
export function runTool(command: string, args: readonly string[], cwd: string, seconds = 300): string {
  const { status, signal, error, stdout, stderr } = spawnSync(command, args, {
    cwd,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe"],
    timeout: seconds * 1000,
    killSignal: "SIGKILL",
    maxBuffer: 2 ** 28,
  });
  if (status === 0) return stdout;
  const timedOut = (error as NodeJS.ErrnoException | undefined)?.code === "ETIMEDOUT";
  const how = timedOut
    ? `did not end within ${seconds} s`
    : error
      ? `could not run: ${error.message}`
      : `failed with ${signal ?? `status ${status}`}`;
  const output = `${stderr ?? ""}${stdout ?? ""}`.trim().split("\n").slice(0, 20).join("\n");
  throw new ToolError(`${command} ${how}.${output && `\n${output}`}`);
}
