/** A compiled kernel as its callers see it. This is plain data: engines and harnesses need no IR. */
import { footprintOfFunction } from "./footprint.js";
import type { Cell, Entry, Func, Multiple, Program, Scalar, StatePath } from "./ir.js";
import type { Range } from "./range.js";
import { calledIn, isStorage } from "./walk.js";
import { heldBy, isUntyped, passedWord, storedWord, type Word } from "./words.js";

export interface ValueType {
  /** As the source names it. */
  readonly type: string;
  readonly word: Word;
  readonly boolean: boolean;
  /** The values allowed; for an array, in each element. */
  readonly range: Range;
}

/** times · (the value or length of parameter number `of`) + plus. */
export type OfParameter = Multiple<number>;

export type ArrayLength =
  | { readonly kind: "fixed"; readonly value: number }
  /** The caller passes it after the array. */
  | { readonly kind: "free"; readonly range: Range }
  | ({ readonly kind: "tied" } & OfParameter);

export interface Parameter extends ValueType {
  readonly name: string;
  readonly doc?: string;
  /** Present for an array. */
  readonly length?: ArrayLength;
  /** Present if other parameters bound its value, or its free length, from above. They form no circle. */
  readonly atMost?: readonly OfParameter[];
  readonly written: boolean;
}

export interface Signature {
  readonly name: string;
  readonly doc?: string;
  /** Its C function takes the state first. */
  readonly takesState: boolean;
  readonly params: readonly Parameter[];
  readonly result?: ValueType;
}

export interface StateMember {
  readonly name: string;
  readonly path: StatePath;
  readonly word: Word;
  /** Present for an array. */
  readonly length?: number;
  /** The entry points that may write it. */
  readonly writers: readonly string[];
}

export interface KernelInterface {
  readonly name: string;
  readonly signatures: readonly Signature[];
  readonly state: readonly StateMember[];
}

/** Whether an array's length follows from parameter number `index`. */
export const setsLength = ({ params }: Signature, index: number): boolean =>
  params.some(({ length }) => length?.kind === "tied" && (length.of === index || length.by === index));

function valueType(cell: Cell, { lo, hi, nonzero }: Range): ValueType {
  const word = isStorage(cell) ? storedWord(cell) : passedWord(cell);
  return {
    type: cell.type.name,
    word,
    boolean: !!cell.type.boolean,
    range: { lo, hi, ...(nonzero && { nonzero }) },
  };
}

/** Whether two array parameters have the same type and range, and so may start at the same element. */
export const areAlike = (a: Parameter, b: Parameter): boolean =>
  a.type === b.type && a.range.lo === b.range.lo && a.range.hi === b.range.hi;

const isSizeOf = (cell: Cell, size: Scalar): boolean =>
  cell === size || (isStorage(cell) && cell.length === size);

function ofParameter({ params }: Func, { of, by, times, plus }: Multiple): OfParameter {
  const indexOf = (size: Scalar): number => params.findIndex((cell) => isSizeOf(cell, size));
  return { of: indexOf(of), ...(by && { by: indexOf(by) }), times, plus };
}

function ceilingsOf(cell: Cell, { func, ceilings }: Entry): OfParameter[] | undefined {
  const own = ceilings.filter(({ capped }) => isSizeOf(cell, capped));
  return own.length > 0 ? own.map((ceiling) => ofParameter(func, ceiling)) : undefined;
}

function lengthOf(cell: Cell, { func, accepts, tied }: Entry): ArrayLength | undefined {
  if (!isStorage(cell)) return undefined;
  if (typeof cell.length === "number") return { kind: "fixed", value: cell.length };
  const tie = tied.get(cell.length);
  if (!tie) return { kind: "free", range: accepts.get(cell.length)! };
  return { kind: "tied", ...ofParameter(func, tie) };
}

const callees = new WeakMap<Func["body"], Set<Func>>();

/** The functions that it calls, and those that they call. */
function calleesOf({ body }: Func): Set<Func> {
  if (!callees.has(body)) {
    callees.set(body, new Set(calledIn(body).flatMap((callee) => [callee, ...calleesOf(callee)])));
  }
  return callees.get(body)!;
}

/** Every method of a kernel with state takes it, so that its C interface does not hang on its body. */
export function takesState(program: Program, func: Func): boolean {
  const { reads, writes } = footprintOfFunction(func);
  const methods = program.entries
    .filter(({ access }) => access.holder === "object")
    .map((entry) => entry.func);
  // Whatever calls a method must have the state to pass it.
  const needsIt = methods.some((method) => method === func || calleesOf(func).has(method));
  return program.state.some((cell) => needsIt || reads.has(cell) || writes.has(cell));
}

function signatureOf(program: Program, entry: Entry): Signature {
  const { name, func, accepts } = entry;
  const params = func.params.map((cell): Parameter => ({
    ...valueType(cell, accepts.get(cell) ?? cell.type.bounds),
    name: cell.name,
    doc: cell.doc,
    length: lengthOf(cell, entry),
    atMost: ceilingsOf(cell, entry),
    written: isStorage(cell) && cell.written,
  }));
  const { result } = func;
  return {
    name,
    doc: func.doc,
    takesState: takesState(program, func),
    params,
    result: result && valueType(result, isUntyped(result) ? heldBy(result) : result.type.bounds),
  };
}

export function interfaceOf(program: Program): KernelInterface {
  const state = program.state.map((cell): StateMember => {
    const length = isStorage(cell) ? (cell.length as number) : undefined;
    const writers = program.entries.filter(({ func }) => footprintOfFunction(func).writes.has(cell));
    return {
      name: cell.name,
      path: cell.path!,
      word: storedWord(cell),
      length,
      writers: writers.map(({ name }) => name),
    };
  });
  return {
    name: program.name,
    signatures: program.entries.map((entry) => signatureOf(program, entry)),
    state,
  };
}
