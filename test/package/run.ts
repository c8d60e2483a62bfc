/** Runs a tool that must succeed, and gives its standard output. */
import { runTool } from "../../host/engines/tools/process.js";

export const runIn =
  (folder) =>
  (command, ...args) =>
    runTool(command, args, folder, 240);
