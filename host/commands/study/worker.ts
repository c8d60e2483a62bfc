/** A thread of a study. It does each job that it is sent, and answers with the result or the error. */
import { parentPort, workerData } from "node:worker_threads";
import { messageOf, UsageError } from "../../../compiler/errors.js";
import { jobsOf } from "./jobs.js";
import { designOf } from "./plan.js";
import type { Answer, Job, Setup } from "./pool.js";

const { plans, seed } = workerData as Setup;
const jobs = jobsOf(plans.map(designOf), seed);
const answer = (message: Answer): void => parentPort!.postMessage(message);

parentPort!.on("message", ({ name, args }: Job) =>
  jobs[name](...args).then(
    (result) => answer({ result }),
    (error) => answer({ error: messageOf(error), isUsage: error instanceof UsageError }),
  ),
);
