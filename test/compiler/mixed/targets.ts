/** Runs many programs on a target in one build, and pins each failure to its program. */
import { interfaceOf } from "../../../compiler/interface.js";
import { cEngine } from "../../../host/engines/c.js";
import { copyCall } from "../../../host/engines/engine.js";
import { using } from "../../../host/engines/open.js";
import { wasmEngine } from "../../../host/engines/wasm.js";
import { firstDifference, trace } from "../../../host/engines/calls/compare.js";
import { emitC } from "../../../targets/c/index.js";
import { libraryFiles } from "../../../targets/c/project.js";
import { CLANG, findCpu } from "../../../targets/cpus.js";
import { emitWasm } from "../../../targets/wasm/index.js";
import { gist, showDifference } from "./check.js";

export const CPUS = ["cortex-m4", "cortex-m55", "hexagon"];
export const TARGETS = ["wasm", "c", ...CPUS];

const TUNED = /^#if KERNEL_TUNED$/m;
const TUNED_LOOP = /^#if KERNEL_TUNED\n +\{/m;
const MUST_BE_TUNED = "#if !KERNEL_TUNED\n#error The tuned code is left out.\n#endif\n";

const codeFor = (program, { dialect }) => emitC(program, { prefix: "kernel", dialect });

/**
 * Whether a program is worth a build for a CPU. Nearly all have a tuned helper such as SSAT, so only every eighth
 * goes without a tuned loop. One that cannot be printed goes too, so that the build reports it.
 */
export function isTuned({ program, compiled }, target) {
  const isSampled = program.seed % 8 === 0;
  if (!isSampled && !/\bfor \(|\.(fill|set|copyWithin)\(/.test(program.source)) return false;
  try {
    return (isSampled ? TUNED : TUNED_LOOP).test(codeFor(compiled.program, findCpu(target)).source);
  } catch {
    return true;
  }
}

/** Nothing is optimised, as the C compilers take most of the time. Traps build faster than UBSan's reports. */
function open(program, target, isAlone) {
  if (target === "wasm") return wasmEngine(interfaceOf(program), emitWasm(program));
  const cpu = findCpu(target === "c" ? "generic" : target);
  const code = codeFor(program, cpu);
  const sanitizer = [
    "-fsanitize=undefined",
    isAlone ? "-fno-sanitize-recover=all" : "-fsanitize-trap=undefined",
  ];
  const source = code.source + (cpu.emulator && TUNED.test(code.source) ? MUST_BE_TUNED : "");
  return cEngine(code.api, libraryFiles({ ...code, source }), {
    // What follows `link` reaches the driver alone.
    cpu: { ...cpu, link: [...cpu.link, "-O0", ...(isAlone ? [] : ["-fno-sanitize=all"])] },
    compiler: CLANG,
    flags: ["-O0", "-w", ...(cpu.emulator ? [] : sanitizer)],
    misaligns: true,
    seconds: 30,
  });
}

/** The programs as one. Entry points start with their program's number; the targets tell other names apart. */
function bundle(members) {
  const all = (key) => members.flatMap(({ compiled }) => compiled.program[key]);
  const renamed = (list, i) => list.map((item) => ({ ...item, name: `p${i}_${item.name}` }));
  const entries = members.flatMap(({ compiled }, i) => renamed(compiled.program.entries, i));
  return {
    program: {
      name: "Bundle",
      entries,
      functions: all("functions"),
      state: all("state"),
      tables: all("tables"),
    },
    calls: members.flatMap(({ calls }, i) => renamed(calls.map(copyCall), i)),
  };
}

/** The failure of one program in a build of its own, if any. The state is compared after every call. */
export function checkAlone({ compiled, calls, expected }, target) {
  try {
    const actual = using(open(compiled.program, target, true), (engine) => trace(engine, calls));
    const difference = firstDifference(compiled.interface, expected, actual);
    return difference && { target, kind: "a difference", detail: showDifference(difference, calls) };
  } catch (error) {
    return { target, kind: `it fails: ${gist(error).replace(/\S*\//g, "")}`, detail: error.message };
  }
}

/** The whole bundle's state after every call would be too much to move, so it is compared at the end. */
function compareTogether(members, target) {
  const { program, calls } = bundle(members);
  const outcomes = using(open(program, target, false), (engine) => [
    ...engine.run(calls.slice(0, -1)),
    ...engine.run(calls.slice(-1), { state: true, isLast: true }),
  ]);
  const states = [...outcomes.at(-1).state];
  const actuals = calls.map((call, i) => ({ ...call, result: outcomes[i].result }));
  return members.flatMap((member) => {
    const { compiled, expected } = member;
    const state = states.splice(0, compiled.interface.state.length);
    const actual = actuals
      .splice(0, expected.length)
      .map((outcome, i) => ({ ...outcome, state: i === expected.length - 1 ? state : expected[i].state }));
    const difference = firstDifference(compiled.interface, expected, actual);
    if (!difference) return [];
    return [
      { member, failure: { target, kind: "a difference", detail: showDifference(difference, member.calls) } },
    ];
  });
}

/** Each member that fails, with its failure. A build that crashes is halved until the cause stands alone. */
export function checkTogether(members, target) {
  if (members.length <= 1)
    return members
      .map((member) => ({ member, failure: checkAlone(member, target) }))
      .filter(({ failure }) => failure);
  try {
    return compareTogether(members, target);
  } catch (error) {
    const half = members.length >> 1;
    const found = [members.slice(0, half), members.slice(half)].flatMap((part) =>
      checkTogether(part, target),
    );
    if (found.length > 0) return found;
    const detail = `Only the ${members.length} programs from this one on fail, together: ${error.message}`;
    return [{ member: members[0], failure: { target, kind: "the bundle fails", detail } }];
  }
}
