/** A compiled kernel as its callers see it. This is plain data: engines and harnesses need no IR. */
import { footprintOfFunction } from "./footprint.js";
import type { Cell, Entry, Func, Program, StatePath } from "./ir.js";
import type { Range } from "./range.js";
import { isStorage } from "./walk.js";
import { heldBy, isUntyped, passedWord, storedWord, type Word } from "./words.js";

export interface ValueType {
  /** As the source names it. */
  readonly type: string;
  readonly word: Word;
  readonly boolean: boolean;
  /** The values allowed; for an array, in each element. */
  readonly range: Range;
}

export type ArrayLength =
  | { readonly kind: "fixed"; readonly value: number }
  /** The caller passes it after the array. */
  | { readonly kind: "free"; readonly range: Range }
  /** times · (the value or length of parameter `of`) + plus. */
  | { readonly kind: "tied"; readonly of: number; readonly times: number; readonly plus: number };

export interface Parameter extends ValueType {
  readonly name: string;
  readonly doc?: string;
  /** Present for an array. */
  readonly length?: ArrayLength;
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
}

export interface KernelInterface {
  readonly name: string;
  readonly signatures: readonly Signature[];
  readonly state: readonly StateMember[];
}

function valueType(cell: Cell, { lo, hi }: Range): ValueType {
  const word = isStorage(cell) ? storedWord(cell) : passedWord(cell);
  return { type: cell.type.name, word, boolean: !!cell.type.boolean, range: { lo, hi } };
}

function lengthOf(cell: Cell, { func, accepts, tied }: Entry): ArrayLength | undefined {
  if (!isStorage(cell)) return undefined;
  if (typeof cell.length === "number") return { kind: "fixed", value: cell.length };
  const tie = tied.get(cell.length);
  if (!tie) return { kind: "free", range: accepts.get(cell.length)! };
  return {
    kind: "tied",
    ...tie,
    of: func.params.findIndex((p) => p === tie.of || (isStorage(p) && p.length === tie.of)),
  };
}

/** Every method of a kernel with state takes it, so that its C interface does not hang on its body. */
export function takesState(program: Program, func: Func): boolean {
  const { reads, writes } = footprintOfFunction(func);
  const isMethod = program.entries.some((entry) => entry.func === func && entry.isMethod);
  return program.state.some((cell) => isMethod || reads.has(cell) || writes.has(cell));
}

function signatureOf(program: Program, entry: Entry): Signature {
  const { name, func, accepts } = entry;
  const params = func.params.map((cell): Parameter => ({
    ...valueType(cell, accepts.get(cell) ?? cell.type.bounds),
    name: cell.name,
    doc: cell.doc,
    length: lengthOf(cell, entry),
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
    return { name: cell.name, path: cell.path!, word: storedWord(cell), length };
  });
  return {
    name: program.name,
    signatures: program.entries.map((entry) => signatureOf(program, entry)),
    state,
  };
}
