/** Skips a test, with the reason, when something that it needs is missing. Pass vitest's test context. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { checkEngine } from "../../host/engines/open.js";
import { isInstalled } from "../../host/engines/tools/process.js";

export function needsTool(context, command, debian = command) {
  context.skip(!isInstalled({ command, debian }), `needs ${command}: apt-get install ${debian}`);
}

export function needsEngines(context, ...engines) {
  try {
    engines.forEach(checkEngine);
  } catch (error) {
    context.skip(error.message);
  }
}

/** The path of a file of real data, which is not part of the project. */
export function realData(context, name) {
  const path = join(process.env.SHIFTADD_DATA ?? "", name);
  context.skip(!process.env.SHIFTADD_DATA || !existsSync(path), `needs ${name} in the folder $SHIFTADD_DATA`);
  return path;
}
