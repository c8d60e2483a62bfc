/** Checks batches of programs on every target, keeps the tally, and shrinks what fails. */
import { checkInNode } from "./check.js";
import { mixedProgram, withImports } from "./program.js";
import { shrink } from "./shrink.js";
import { checkAlone, checkTogether, CPUS, isTuned, TARGETS } from "./targets.js";

const count = (table, key, amount = 1) => (table[key] = (table[key] ?? 0) + amount);
const listed = (table) =>
  Object.entries(table)
    .map(([key, number]) => `${key} ${Math.round(number)}`)
    .join(", ") || "none";

export class Tally {
  programs = 0;
  accepted = 0;
  ran = {};
  failures = {};
  refusals = {};
  milliseconds = {};

  async timed(stage, work) {
    const start = performance.now();
    const result = await work();
    count(this.milliseconds, stage, performance.now() - start);
    return result;
  }

  toString() {
    const each = Object.entries(this.milliseconds).map(([stage, time]) => [stage, time / this.programs]);
    return [
      `${this.programs} programs, ${this.accepted} accepted. Run on: ${listed(this.ran)}`,
      `  failures: ${listed(this.failures)}`,
      `  refusals: ${listed(this.refusals)}`,
      `  ms a program: ${listed(Object.fromEntries(each))}. Memory: ${Math.round(process.memoryUsage.rss() / 2 ** 20)} MB`,
    ].join("\n");
  }
}

export const programsFrom = (first, length) =>
  Array.from({ length }, (_, i) => ({ seed: first + i, ...mixedProgram(first + i) }));

/** Each failing program, with its first failure. `options` are those of `checkInNode`. */
export async function checkBatch(programs, tally, { targets = TARGETS, ...options } = {}) {
  const found = [];
  let members = [];
  for (const program of programs) {
    const checked = await tally.timed("node", () => checkInNode(program, options));
    tally.programs++;
    if (checked.refusals) checked.refusals.forEach((code) => count(tally.refusals, code));
    else if (checked.failure?.target !== "compiler") tally.accepted++;
    if (checked.failure) found.push({ program, failure: checked.failure });
    if (checked.compiled) members.push({ program, ...checked });
  }
  for (const target of targets) {
    await tally.timed(target, () => {
      const chosen = CPUS.includes(target) ? members.filter((member) => isTuned(member, target)) : members;
      count(tally.ran, target, chosen.length);
      const failing = checkTogether(chosen, target);
      found.push(...failing.map(({ member, failure }) => ({ program: member.program, failure })));
      members = members.filter((member) => !failing.some((other) => other.member === member));
    });
  }
  for (const { failure } of found) count(tally.failures, failure.target);
  return found.sort((a, b) => a.program.seed - b.program.seed);
}

/** The program cut down, and its failure then. More calls make up for those that change with the interface. */
export async function shrunk({ program, failure }, { seconds, ...options } = {}) {
  const { target, kind } = failure;
  let latest = failure;
  const stillFails = async (source) => {
    const checked = await checkInNode(
      { ...program, source },
      { ...options, rounds: 3, hasClaims: target === "claims" },
    );
    const now = checked.compiled && TARGETS.includes(target) ? checkAlone(checked, target) : checked.failure;
    const isSame = now?.target === target && now.kind === kind;
    if (isSame) latest = now;
    return isSame;
  };
  const source = await shrink(program.source, stillFails, seconds);
  const trimmed = withImports(source.replace(/^import .*\n/, "").trim());
  return { program: { ...program, source: (await stillFails(trimmed)) ? trimmed : source }, failure: latest };
}

export const headline = ({ program, failure }) => `Seed ${program.seed}, ${failure.target}: ${failure.kind}`;

export const report = (found) => `${headline(found)}\n${found.program.source}${found.failure.detail}\n`;
