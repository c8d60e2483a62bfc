#!/usr/bin/env node
/** The command line. Exit status: 0 done; 1 a kernel was refused or results differ; 2 bad usage, bad data or a missing tool. */
import { readFileSync } from "node:fs";
import yargs from "yargs";
import { CompileError, messageOf, UsageError } from "../../compiler/errors.js";
import { packagePath } from "../paths.js";
import { note } from "./command.js";
import { benchCommand } from "./commands/bench.js";
import { checkCommand } from "./commands/check.js";
import { compileCommand } from "./commands/compile.js";
import { demoCommand } from "./commands/demo.js";
import { filterCommand } from "./commands/filter.js";
import { listCommand } from "./commands/list.js";
import { solveCommand } from "./commands/solve.js";
import { studyCommand } from "./commands/study.js";
import { tuneCommand } from "./commands/tune.js";
import { verifyCommand } from "./commands/verify.js";

const args = process.argv.slice(2);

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
    .command(demoCommand)
    .command(listCommand)
    .command(solveCommand)
    .command(filterCommand)
    .command(checkCommand)
    .command(compileCommand)
    .command(verifyCommand)
    .command(benchCommand)
    .command(studyCommand)
    .command(tuneCommand)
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
