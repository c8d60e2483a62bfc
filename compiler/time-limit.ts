/** Stops users' code that does not end. */
import { createContext, Script } from "node:vm";

const context = createContext({});
const script = new Script("work()");

/** Throws an error whose code is ERR_SCRIPT_EXECUTION_TIMEOUT once the time is up. */
export function withTimeLimit<T>(seconds: number, work: () => T): T {
  context.work = work;
  try {
    return script.runInContext(context, { timeout: seconds * 1000 });
  } finally {
    context.work = undefined;
  }
}
