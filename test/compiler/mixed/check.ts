/**
 * All that is checked of one program in Node. A failure has the `target` that showed it, a `kind` that
 * shrinking keeps, and a `detail` for the reader.
 */
import { compileSource } from "../../../compiler/compile.js";
import { CompileError } from "../../../compiler/errors.js";
import { copyCall } from "../../../host/engines/engine.js";
import { openEngine, using } from "../../../host/engines/open.js";
import { Random } from "../../../host/math/random.js";
import { describeDifference, firstDifference, trace } from "../../../host/engines/calls/compare.js";
import { makeCalls } from "../../../host/engines/calls/vectors.js";
import { checkClaims } from "../random/claims.js";
import { openOracle } from "./oracle.js";

const failed = (target, kind, detail) => ({ failure: { target, kind, detail } });

/** The start of a message, without what changes as a program shrinks. */
export const gist = (error) => String(error?.message).split("\n")[0].replace(/\d+/g, "N").slice(0, 60);

export const showCall = ({ name, args }) =>
  `${name}(${args.map((arg) => (typeof arg === "object" ? `[${arg.slice(0, 4).join(", ")}, …]` : arg)).join(", ")})`;

export const showDifference = (difference, calls) =>
  `${describeDifference(difference)}. The call is ${showCall(calls[difference.call - 1])}`;

function refusal({ diagnostics, message }) {
  const isHelpful = diagnostics.length > 0 && diagnostics.every(({ line, fix }) => line > 0 && fix);
  if (!isHelpful) return failed("compiler", "a refusal without a line or a fix", message);
  return { refusals: [...new Set(diagnostics.map(({ code }) => code))], message };
}

/** Later rounds add to the calls of the first, so a failure that shows in one round shows in more. */
function callsFor(kernel, seed, rounds) {
  const random = new Random(seed);
  const options = { count: 8 * kernel.signatures.length + 12, allowsInPlace: true };
  return Array.from({ length: rounds }, () => makeCalls(kernel, random, options)).flat();
}

function isOfType(result, type) {
  if (!type) return result === undefined;
  return type.boolean ? typeof result === "boolean" : Number.isSafeInteger(result);
}

function runOracle({ source, surface }, { signatures }, calls) {
  const entryOf = openOracle(source);
  // Shrinking may have deleted a member.
  const missing = surface.find((name) => entryOf(name) && !signatures.some((entry) => entry.name === name));
  if (missing)
    return failed("interface", "a missing entry point", `${missing} is public, but no entry point`);
  const outcomes = [];
  for (const call of calls) {
    const copy = copyCall(call);
    try {
      outcomes.push({ ...copy, result: entryOf(call.name)(...copy.args) });
    } catch (error) {
      return failed("oracle", `it throws ${gist(error)}`, `${showCall(call)} throws ${error}`);
    }
    const { result } = outcomes.at(-1);
    if (!isOfType(result, signatures.find(({ name }) => name === call.name).result))
      return failed(
        "oracle",
        `it gives ${Number.isFinite(result) ? "another type" : result}`,
        `${showCall(call)} gives ${result}`,
      );
  }
  return { outcomes };
}

/** Gives `refusals`, a `failure`, or the `compiled` program with its `calls` and the trace `expected` of them. */
export async function checkInNode(program, { rounds = 1, compile = compileSource, hasClaims = true } = {}) {
  const file = `/mixed/program${program.seed}.ts`;
  let target = "compiler";
  try {
    const compiled = compile({ file, overlay: { [file]: program.source } });
    const calls = callsFor(compiled.interface, program.seed, rounds);
    target = "oracle";
    const { outcomes, failure } = runOracle(program, compiled.interface, calls);
    if (failure) return { failure };
    target = "node";
    const expected = using(await openEngine(compiled, "node"), (engine) => trace(engine, calls));
    const difference = firstDifference({ ...compiled.interface, state: [] }, outcomes, expected);
    if (difference) return failed(target, "a difference", showDifference(difference, calls));
    target = "claims";
    const [breach] = hasClaims ? checkClaims(compiled, calls).breaches : [];
    if (breach) return failed(target, "a value outside its interval", breach);
    // The rest of `compiled` would keep a type checker alive for each program of a batch.
    return { compiled: { program: compiled.program, interface: compiled.interface }, calls, expected };
  } catch (error) {
    if (target === "compiler" && error instanceof CompileError) return refusal(error);
    return failed(target, `it throws ${gist(error)}`, error?.stack ?? String(error));
  }
}
