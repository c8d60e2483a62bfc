/** Generated C, built for a CPU. Each run is one process; the state is handed from one to the next. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { CApi } from "../../targets/c/api.js";
import type { Files } from "../../targets/c/project.js";
import { REPLY_FILE, REQUEST_FILE } from "../../targets/harness/protocol.js";
import { makeScratch, removeScratch } from "../tools/scratch.js";
import { buildHarness, OBJECT, runHarness, type Build } from "../tools/toolchain.js";
import type { Engine } from "./engine.js";
import { readReply, writeRequest, type Snapshot } from "./exchange.js";

export interface CEngineOptions extends Build {
  readonly misaligns?: boolean;
  /** The time limit of one run. */
  readonly seconds?: number;
}

export interface CEngine extends Engine {
  /** The kernel's object file, until `close`. */
  readonly object: string;
}

export function cEngine(api: CApi, files: Files, options: CEngineOptions): CEngine {
  const folder = makeScratch();
  try {
    buildHarness(folder, api, files, options);
  } catch (error) {
    removeScratch(folder);
    throw error;
  }
  let from: Snapshot | undefined;
  return {
    object: join(folder, OBJECT),
    run(calls, { state: everyState = false } = {}) {
      const exchange = { calls, from, everyState, misaligns: options.misaligns ?? false };
      writeFileSync(join(folder, REQUEST_FILE), writeRequest(api.kernel, exchange));
      runHarness(folder, options.cpu, options.seconds);
      const { outcomes, state } = readReply(api.kernel, exchange, readFileSync(join(folder, REPLY_FILE)));
      from = state;
      return outcomes;
    },
    close: () => removeScratch(folder),
  };
}
