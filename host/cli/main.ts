#!/usr/bin/env node
/** The command line. Exit status: 0 done; 1 a kernel was refused or results differ; 2 bad usage, bad data or a missing tool. */
import { readFileSync } from "node:fs";
import yargs, { type CommandModule } from "yargs";
import { CompileError, messageOf, UsageError } from "../../compiler/errors.js";
import { packagePath } from "../files/paths.js";
import { note } from "./command.js";

const args = process.argv.slice(2);

const COMMANDS: Readonly<Record<string, () => Promise<CommandModule>>> = {
  demo: async () => (await import("./commands/demo.js")).demoCommand,
  list: async () => (await import("./commands/list.js")).listCommand,
  solve: async () => (await import("./commands/solve.js")).solveCommand,
  filter: async () => (await import("./commands/filter.js")).filterCommand,
  check: async () => (await import("./commands/check.js")).checkCommand,
  compile: async () => (await import("./commands/compile.js")).compileCommand,
  verify: async () => (await import("./commands/verify.js")).verifyCommand,
  bench: async () => (await import("./commands/bench.js")).benchCommand,
  study: async () => (await import("./commands/study.js")).studyCommand,
  tune: async () => (await import("./commands/tune.js")).tuneCommand,
};

/** Only the one that is named, so that it starts quickly; or all of them, for the help. */
function loadCommands(): Promise<CommandModule[]> {
  const names = Object.hasOwn(COMMANDS, args[0]) ? [args[0]] : Object.keys(COMMANDS);
  return Promise.all(names.map((name) => COMMANDS[name]()));
}

function report(error: unknown): void {
  const isRefusal = error instanceof CompileError;
  note(
    isRefusal
      ? `${error.message}\n\n${error.diagnostics.length} error${error.diagnostics.length === 1 ? "" : "s"}.`
      : `shiftadd: ${messageOf(error)}`,
  );
  if (isRefusal && args.includes("--json"))
    process.stdout.write(`${JSON.stringify({ ok: false, diagnostics: error.diagnostics }, null, 2)}\n`);
  process.exitCode = isRefusal ? 1 : 2;
}

// A reader that stops early, such as `head`, is no error.
process.stdout.on("error", () => process.exit());

try {
  await yargs(args)
    .scriptName("shiftadd")
    .version(JSON.parse(readFileSync(packagePath("package.json"), "utf8")).version)
    .parserConfiguration({ "greedy-arrays": false, "dot-notation": false })
    .option("json", { type: "boolean", describe: "Print the result as JSON" })
    .command(await loadCommands())
    .demandCommand(1, "Name a command")
    .recommendCommands()
    .strict()
    .locale("en")
    .wrap(Math.min(110, process.stdout.columns ?? 110))
    .fail((message, error) => {
      throw (
        error ??
        new UsageError(
          `${message.replace(/[.]$/, "")}${message.endsWith("?") ? "" : "."} See shiftadd --help.`,
        )
      );
    })
    .parseAsync();
} catch (error) {
  report(error);
}
