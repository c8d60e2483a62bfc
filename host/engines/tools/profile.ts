/** Finds which functions the calls of one emulated run spent their work in, inlined ones too. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Cpu } from "../../../targets/cpus.js";
import { requireTools, runTool } from "./process.js";
import { PROGRAM } from "./toolchain.js";

const LOG = "profile.log";

/** Work by address, in hexadecimal. */
type Counts = Map<string, number>;

function add(counts: Counts, key: string, count: number): void {
  counts.set(key, (counts.get(key) ?? 0) + count);
}

/** What to tell the emulator, so that `readProfile` has a log to read. */
export const profileOptions = ({ emulator }: Cpu): string[] =>
  emulator?.runner ? [LOG] : ["-d", "in_asm,exec,nochain", "-D", LOG];

function* linesOf(log: Buffer): Generator<string> {
  for (let at = 0, end; (end = log.indexOf(10, at)) >= 0; at = end + 1) yield log.toString("latin1", at, end);
}

const addressOf = (line: string): string => line.slice(0, line.indexOf(":"));

/** QEMU's listing loses step at a Helium instruction, so lengths are read from the code: 32 bits from 0xe800 up. */
function thumbAddresses(listing: readonly string[]): string[] {
  const first = Number(addressOf(listing[0]));
  const halves = listing.flatMap((line) => /: +(\w{4})(?: (\w{4}))? /.exec(line)!.slice(1)).filter(Boolean);
  const addresses: string[] = [];
  for (let at = 0; at < halves.length; at += parseInt(halves[at], 16) >= 0xe800 ? 2 : 1)
    addresses.push(`0x${(first + 2 * at).toString(16)}`);
  return addresses;
}

/** QEMU lists a block's instructions when it translates it, and names the block each time that it runs. */
function countBlocks(log: Buffer, cpu: Cpu): Counts {
  const blocks = new Map<string, { addresses: string[]; runs: number }>();
  const isThumb = cpu.flags.includes("-mthumb");
  let listed: string[] = [];
  let isInCall = false;
  for (const line of linesOf(log)) {
    if (line.startsWith("0x")) listed.push(line);
    const [, verb, block, symbol] = /^(Trace|Stopped).*? (0x\w+) \[.*\] ?(.*)/.exec(line) ?? [];
    if (!block) continue;
    if (listed.length > 0)
      blocks.set(block, { addresses: isThumb ? thumbAddresses(listed) : listed.map(addressOf), runs: 0 });
    listed = [];
    if (symbol.startsWith("platform_")) isInCall = symbol === "platform_start";
    else if (isInCall) blocks.get(block)!.runs += verb === "Trace" ? 1 : -1;
  }
  const counts: Counts = new Map();
  for (const { addresses, runs } of blocks.values())
    if (runs > 0) for (const address of addresses) add(counts, address, runs);
  return counts;
}

function countLines(log: Buffer): Counts {
  return new Map([...linesOf(log)].map((line) => line.split(" ")).map(([at, count]) => [at, Number(count)]));
}

/** For each address, the function that it is in, and then those into which that one was inlined. */
export function framesAt(folder: string, { compiler }: Cpu, addresses: readonly string[]): string[][] {
  const tool = compiler.command.endsWith("-gcc")
    ? { ...compiler, command: compiler.command.replace(/gcc$/, "addr2line") }
    : { command: "addr2line", debian: "binutils" };
  requireTools([tool], "A profile");
  const output = runTool(tool.command, ["-a", "-f", "-i", "-e", PROGRAM, ...addresses], folder);
  return output
    .split(/^0x\w+\n/m)
    .slice(1)
    .map((frames) =>
      frames
        .trim()
        .split("\n")
        .filter((_, i) => i % 2 === 0),
    );
}

/** Work by C function. One that `isOwn` rejects counts towards the function into which it was inlined, if any. */
export function readProfile(folder: string, cpu: Cpu, isOwn: (name: string) => boolean): Map<string, number> {
  const counts = (cpu.emulator?.runner ? countLines : countBlocks)(readFileSync(join(folder, LOG)), cpu);
  const frames = framesAt(folder, cpu, [...counts.keys()]);
  const profile: Counts = new Map();
  [...counts.values()].forEach((count, i) => {
    const outermost = frames[i].at(-1)!;
    if (!/^(platform_|harness_|(open_and_)?serve|run$)/.test(outermost))
      add(profile, frames[i].find(isOwn) ?? outermost.replace(/\..*/, ""), count);
  });
  return profile;
}
