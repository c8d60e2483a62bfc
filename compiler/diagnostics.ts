/**
 * Every reason to refuse a kernel, one factory each. Codes are stable: 1xx the source and its
 * constructor, 2xx the language, 3xx ranges, 4xx cost. docs/diagnostics.md lists them.
 */
import type { Span, Type } from "./ir.js";
import { describeRange, formatRange, widthOf, type Range } from "./range.js";

export interface Problem {
  readonly code: string;
  readonly message: string;
  readonly fix: string;
  /** The interval that failed. */
  readonly interval?: Range;
}

export interface Diagnostic extends Problem {
  readonly span: Span;
  /** Where the interval came from. */
  readonly notes: readonly string[];
}

/** Thrown to abandon the construct at `span`; whoever catches it reports it and goes on. */
export class Refusal extends Error {
  readonly diagnostic: Diagnostic;

  constructor(span: Span, problem: Problem) {
    super(problem.message);
    this.diagnostic = { ...problem, span, notes: [] };
  }
}

const problem = (code: number, message: string, fix: string, interval?: Range): Problem => ({
  code: `SA${code}`,
  message,
  fix,
  ...(interval && { interval: { lo: interval.lo, hi: interval.hi } }),
});

function narrowingFor(bounds: Range): string {
  if (bounds.nonzero) return "Give 0 another value, as in v < 0 ? -1 : 1";
  const { signed, bits } = widthOf(bounds);
  const clamp = `clamp(v, ${bounds.lo}, ${bounds.hi})`;
  if (!signed) return `Clamp it with ${clamp}, wrap it with ${bits === 32 ? "v >>> 0" : "a mask"}`;
  const call = (name: string): string =>
    bits === 16 || bits === 32 ? `${name}${bits}(v)` : `${name}(v, ${bits})`;
  return `Saturate it with ${call("sat")}, wrap it with ${call("wrap")}, clamp it`;
}

export const diagnostics = {
  syntax: (detail: string) => problem(101, `Syntax error: ${detail}`, "Correct the TypeScript."),
  badImport: (name: string, detail: string) =>
    problem(
      102,
      `Cannot import "${name}": ${detail}`,
      'Import from "shiftadd/runtime", or from another .ts file by its relative path.',
    ),
  threw: (what: string, detail: string) =>
    problem(
      103,
      `${what} threw: ${detail}`,
      "Compiling runs the module and the constructor in Node. Check them, and the values given with --set.",
    ),
  noEntry: () =>
    problem(104, "There is nothing to compile.", "Export a function, or a class with a public method."),
  manyClasses: (names: string[]) =>
    problem(
      105,
      `The file exports several kernels: ${names.join(", ")}.`,
      "Choose one with --class, or make it the default export.",
    ),
  pastLimit: (what: string, limit: number, fix: string) =>
    problem(106, `${what} is past the limit of ${limit}.`, fix),

  unsupported: (what: string, fix: string) => problem(201, `${what} cannot run on the device.`, fix),
  float: (what: string) =>
    problem(
      202,
      `${what} is not an integer that the device can hold.`,
      "Scale it to fixed point in the constructor or in a module constant, as in Math.round(0.5 * 2 ** 15).",
    ),
  slash: () =>
    problem(
      203,
      "The / operator gives a float.",
      "Use div(a, b), which rounds toward zero, or shr(v, n) or roundShift(v, n) for a power of two.",
    ),
  allocation: (what: string) =>
    problem(
      204,
      `${what} allocates, and the device has no heap.`,
      "Create it in the constructor and keep it in a field. For part of an array, pass an offset.",
    ),
  recursion: (name: string) => problem(205, `${name} is recursive.`, "Rewrite it as a loop."),
  badType: (name: string) =>
    problem(
      206,
      `The type ${name} is not in the kernel language.`,
      "Use I8, I16, I32, U8, U16, U32, Int<W> or UInt<W> with W from 1 to 53, boolean, or an integer typed array.",
    ),
  untypedParameter: (name: string) =>
    problem(
      207,
      `The parameter ${name} of an entry point has no integer type.`,
      "Declare it as I16, U32, Int<W>, boolean, Int16Array or the like, or make the function private.",
    ),
  entryName: (name: string) =>
    problem(207, `Two entry points would be called ${name}.`, "Rename one of them."),
  mismatch: (wanted: string, found: string) =>
    problem(208, `Expected ${wanted}, but this is ${found}.`, `Give ${wanted} here.`),
  notConstant: (what: string) =>
    problem(
      209,
      `${what} must be known at compile time.`,
      "Use a literal, a module constant, or a field that only the constructor sets.",
    ),
  unknownName: (name: string) =>
    problem(
      210,
      `${name} is not defined here.`,
      "Declare or import it first; set a field in the constructor.",
    ),
  declaredLater: (name: string) =>
    problem(
      210,
      `${name} is declared further down, or in another clause of the switch, which may not have run.`,
      "Declare it before this, and outside the switch.",
    ),
  sharedBuffer: (a: string, b: string) =>
    problem(
      211,
      `${a} and ${b} are views of the same memory, and one of them is written.`,
      "Give each its own array, or keep one array and use offsets.",
    ),
  unassigned: (name: string) =>
    problem(212, `${name} may be read before it has a value.`, "Give it a value where it is declared."),
  missingReturn: (name: string) =>
    problem(
      213,
      `${name} can end without returning a value.`,
      "Return a value on every path, such as -1 for none.",
    ),
  captured: (name: string) =>
    problem(
      214,
      `${name} belongs to an enclosing function or block, and the device has no closures.`,
      "Keep it in a field or a module variable, or pass it as an argument.",
    ),
  noSource: (name: string, why: string) =>
    problem(
      215,
      `${name} ${why}, so the compiler cannot see what it does.`,
      "Write it as a plain method, getter or setter. If only the constructor needs it, make it private.",
    ),

  inexact: (found: Range) =>
    problem(
      301,
      `This value can be ${formatRange(found)}, and Node is exact only within ±(2^53 - 1).`,
      "Use mulShift(a, b, n) for a wide product or Math.imul for a wrapping one; saturate or wrap a " +
        "value that keeps growing; or declare a narrower input.",
      found,
    ),
  doesNotFit: (found: Range, target: string, type: Type) =>
    problem(
      302,
      `This value can be ${formatRange(found)}, but ${target} is ${type.name}, ${describeRange(type.bounds)}.`,
      `${narrowingFor(type.bounds)}, declare a narrower input, or use a wider type.`,
      found,
    ),
  outOfBounds: (found: Range, array: string, length: string) =>
    problem(
      303,
      `This index can be ${formatRange(found)}, but ${array} has ${length}.`,
      "Check the loop's bounds, or guard, mask or clamp the index. State an argument's length with expectLength.",
      found,
    ),
  missing: () =>
    problem(
      208,
      "This can be null or undefined here.",
      "Test it first, as in if (v !== null), or give it a fallback with ??.",
    ),
  zeroDivisor: (found: Range) =>
    problem(
      304,
      `This divisor can be ${formatRange(found)}, which includes zero.`,
      "Guard it with if (d !== 0), use Math.max(d, 1), or state its range with expectRange.",
      found,
    ),
  notAWord: (found: Range) =>
    problem(
      305,
      `This value can be ${formatRange(found)}, and the operator would drop its bits above 32.`,
      "Use shl or shr, which work at any width, or wrap it first with v | 0 or v >>> 0.",
      found,
    ),
  notASignedWord: (found: Range) =>
    problem(
      305,
      `This value can be ${formatRange(found)}, and >> would first wrap it to a signed 32-bit integer.`,
      "Use shr(v, n) or roundShift(v, n), which work at any width, >>> for an unsigned word, or wrap it with v | 0.",
      found,
    ),
  shiftCount: (found: Range) =>
    problem(
      306,
      `This shift count can be ${formatRange(found)}, outside [0, 62].`,
      "Guard or clamp it.",
      found,
    ),
  negativeRoot: (found: Range) =>
    problem(307, `isqrt of a value that can be ${formatRange(found)}.`, "Use Math.max(v, 0).", found),
  wideProduct: (found: Range, what = "The product in this mulShift") =>
    problem(
      308,
      `${what} can be ${formatRange(found)}, which needs more than 64 bits.`,
      "Saturate or shift an operand first.",
      found,
    ),
  contract: (found: Range, what: string, bounds: Range) =>
    problem(
      309,
      `${what} must be ${formatRange(bounds)}, but can be ${formatRange(found)}.`,
      "Only a contract on an argument, at the top of an entry point, is assumed, and each bound must be a constant " +
        "or one other argument, as in expectRange(i, 0, a.length - 1). State it so, or guard the value.",
      found,
    ),

  multiplies: (what: string, tagged: string) =>
    problem(
      401,
      `This ${what} is reachable from ${tagged}, which is tagged @multiplierless.`,
      "Use shifts and additions, or remove the tag.",
    ),
} satisfies Record<string, (...args: never[]) => Problem>;
