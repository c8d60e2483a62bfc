/** Inputs on which hand ports and other compilers have gone wrong, each with its right value. */
import { expect, test } from "vitest";
import { ENGINES, openEngine, using } from "../../host/engines/open.js";
import { needsEngines } from "../support/needs.js";
import { compileSnippet } from "./snippet.js";

const SOURCE = `let calls = 0;
function next() { calls = (calls + 1) & 3; return calls; }
export function energy(a: Int16Array) { expectLength(a, 2); let s = 0; for (const v of a) s += v * v; return s; }
export function shifted(n: I32): I32 { return 1 << n; }
export function product(a: I16, b: I16): I32 { return a * b; }
export function difference(a: Uint16Array): I32 { expectLength(a, 2); return a[0] - a[1]; }
export function unsigned(v: I32): U32 { return v >>> 0; }
export function unsignedElement(a: Int32Array) { expectLength(a, 1); return (a[0] >>> 0) - 3; }
export function remainder(a: I32, b: I32): I32 { return b === 0 ? 0 : a % b; }
export function quotient(a: I32, b: I32): Int<33> { return b === 0 ? 0 : div(a, b); }
export function once(a: Int8Array): U8 { expectLength(a, 4); expectRange(a, 0, 100); calls = 0; a[next()] >>= 1; return calls; }
export function counted(): I32 { const before = calls; COUNTS.fill(0); COUNTS[next()]++; return (calls - before) & 3; }
export function order(x: I8): I32 { let i = x; return i++ * 100 + (i += 2) * 10 + i; }
export function mixed(a: U32, b: I16): boolean { return b < a; }
export function rounded(v: I32, n: UInt<5>): I32 { return roundShift(v, n); }
export function wide(a: I32, b: I32): Int<33> { return mulShift(a, b, 31); }
export function names(register: I8, int: I8, _N: I8): I32 { const B0 = register + 1, I = int * 2, größe = _N - 1, state = B0 * I; return state + größe; }
const COUNTS = new Uint8Array(4);`;

const CASES = [
  ["energy", [Int16Array.of(-32768, -32768)], 2147483648],
  ["shifted", [16], 65536],
  ["shifted", [32], 1],
  ["shifted", [-1], -2147483648],
  ["product", [300, 300], 90000],
  ["product", [-5, 0], 0],
  ["difference", [Uint16Array.of(60, 64)], -4],
  ["unsigned", [-1], 4294967295],
  ["unsignedElement", [Int32Array.of(-1)], 4294967292],
  ["remainder", [-13, 5], -3],
  ["remainder", [-2147483648, -1], 0],
  ["quotient", [-7, 2], -3],
  ["quotient", [-2147483648, -1], 2147483648],
  ["once", [Int8Array.of(8, 8, 8, 8)], 1],
  ["counted", [], 1],
  ["order", [1], 144],
  ["mixed", [1, -1], true],
  ["rounded", [2147483647, 1], 1073741824],
  ["rounded", [-3, 1], -1],
  ["wide", [-2147483648, -2147483648], 2147483648],
  ["names", [2, 3, 4], 21],
];

const compiled = compileSnippet(SOURCE);

test.for(ENGINES.filter((name) => name !== "generic"))(
  "%s gives JavaScript's answers",
  async (engine, context) => {
    needsEngines(context, engine);
    const calls = CASES.map(([name, args]) => ({ name, args: args.map((arg) => arg.slice?.() ?? arg) }));
    const outcomes = using(await openEngine(compiled, engine), (running) => running.run(calls));
    expect(outcomes.map(({ result }, i) => [CASES[i][0], result])).toEqual(
      CASES.map(([name, , expected]) => [name, expected]),
    );
  },
);
