/** Runs a study's jobs on worker threads, which end with the process. */
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { UsageError } from "../../../compiler/errors.js";
import { packagePath } from "../../files/paths.js";
import type { Jobs } from "./jobs.js";
import type { Plan } from "./plan.js";

export interface Setup {
  readonly plans: readonly Plan[];
  readonly seed: number;
}

export interface Job {
  readonly name: keyof Jobs;
  readonly args: [number, number, number];
}

export type Answer = { readonly result: unknown } | { readonly error: string; readonly isUsage: boolean };

/** Gives each job's result, in the jobs' order. */
export async function runJobs(
  setup: Setup,
  jobs: readonly Job[],
  threads: number,
  onDone: () => void,
): Promise<unknown[]> {
  const workers = Array.from(
    { length: Math.min(threads, jobs.length) },
    () =>
      new Worker(packagePath("dist", "host", "commands", "study", "worker.js"), {
        workerData: setup,
        execArgv: [],
      }),
  );
  const results: unknown[] = [];
  const queue = jobs.entries();
  const serve = async (worker: Worker): Promise<void> => {
    for (const [i, job] of queue) {
      worker.postMessage(job);
      const [answer]: Answer[] = await once(worker, "message");
      if ("error" in answer) throw new (answer.isUsage ? UsageError : Error)(answer.error);
      results[i] = answer.result;
      onDone();
    }
  };
  try {
    await Promise.all(workers.map(serve));
    return results;
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
