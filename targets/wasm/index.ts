/**
 * The WebAssembly target. One instance is one kernel object, ready to use. It exports its memory as
 * "shiftadd.memory", and each entry point by name. A parameter or a result is an i32 if its word fits one,
 * and otherwise an f64 that holds the integer; an array is an address at or past `heap`, then its length if free.
 */
import binaryen from "binaryen";
import type { Cell, Entry, Expr, Func, Program } from "../../compiler/ir.js";
import { allStatements, isStorage, operandsOf } from "../../compiler/walk.js";
import { passedWord, rangeOfWord } from "../../compiler/words.js";
import { Builder, isWide, needsWide, parameterCells, typeOf } from "./builder.js";
import { layOut } from "./layout.js";
import { blockOf } from "./statements.js";

export interface WasmCode {
  readonly bytes: Uint8Array;
  /** The address of each member of the interface's state. */
  readonly stateAddresses: readonly number[];
  /** The first address that the kernel does not use. */
  readonly heap: number;
}

const PAGE = 65536;
const FEATURES: binaryen.Features = binaryen.Features.SignExt | binaryen.Features.SIMD128;

const crossesAsFloat = (cell: Cell): boolean => !isStorage(cell) && needsWide(rangeOfWord(passedWord(cell)));

function addFunction(b: Builder): void {
  const { module, func, params } = b;
  const body = module.block(null, [blockOf(b, func.body), func.result ? module.unreachable() : module.nop()]);
  const result = func.result ? typeOf(isWide(func.result)) : binaryen.none;
  module.addFunction(
    b.names.get(func)!,
    binaryen.createType(params.map((cell) => typeOf(isWide(cell)))),
    result,
    b.localTypes,
    body,
  );
}

function addExport(b: Builder, { name, func }: Entry): void {
  const { module, params } = b;
  const outerType = (cell: Cell): binaryen.Type => (crossesAsFloat(cell) ? binaryen.f64 : binaryen.i32);
  const args = params.map((cell, i) => {
    const given = module.local.get(i, outerType(cell));
    return b.resize(
      crossesAsFloat(cell)
        ? { code: module.i64.trunc_s.f64(given), wide: true }
        : { code: given, wide: false },
      isWide(cell),
    );
  });
  const { result } = func;
  let body = module.call(b.names.get(func)!, args, result ? typeOf(isWide(result)) : binaryen.none);
  if (result) body = b.resize({ code: body, wide: isWide(result) }, crossesAsFloat(result));
  if (result && crossesAsFloat(result)) body = module.f64.convert_s.i64(body);
  module.addFunction(
    `export.${name}`,
    binaryen.createType(params.map(outerType)),
    result ? outerType(result) : binaryen.none,
    [],
    body,
  );
  module.addFunctionExport(`export.${name}`, name);
}

/**
 * Starts from the bytes, because binaryen's builders mark a full-width load as signed, and its optimiser
 * then turns a zero extension of that load into a sign extension.
 */
function optimised(bytes: Uint8Array): Uint8Array {
  const module = binaryen.readBinary(bytes);
  try {
    module.setFeatures(FEATURES);
    binaryen.setOptimizeLevel(2);
    binaryen.setShrinkLevel(0);
    module.optimize();
    return module.emitBinary();
  } finally {
    module.dispose();
  }
}

/** The optimiser folds a chain of variables into one expression, and runs out of stack on a long one. */
const LONGEST_OPTIMISED_CHAIN = 600;

function longestChain({ body }: Func): number {
  const depths = new Map<unknown, number>();
  const depthOf = (expr: Expr): number =>
    expr.kind === "read" ? (depths.get(expr.scalar) ?? 0) : 1 + Math.max(0, ...operandsOf(expr).map(depthOf));
  let longest = 0;
  for (const stmt of allStatements(body)) {
    if ((stmt.kind !== "let" && stmt.kind !== "assign") || !stmt.value) continue;
    const depth = depthOf(stmt.value);
    depths.set(stmt.scalar, depth);
    longest = Math.max(longest, depth);
  }
  return longest;
}

export function emitWasm(program: Program): WasmCode {
  const module = new binaryen.Module();
  try {
    const layout = layOut(program);
    module.setFeatures(FEATURES);
    const segments = layout.segments.map(({ address, bytes }) => ({
      offset: module.i32.const(address),
      data: bytes,
    }));
    module.setMemory(Math.ceil(layout.end / PAGE) + 1, 2 ** 31 / PAGE, "shiftadd.memory", segments);
    const names = new Map<Func, string>(program.functions.map((func, i) => [func, `f${i}`]));
    for (const func of program.functions) {
      const entries = program.entries.filter((entry) => entry.func === func);
      const builder = new Builder(
        module,
        layout,
        names,
        func,
        parameterCells(func, entries[0]?.tied ?? new Set()),
      );
      addFunction(builder);
      for (const entry of entries) addExport(builder, entry);
    }
    if (!module.validate()) throw new Error("The generated WebAssembly is not valid.");
    return {
      bytes: program.functions.every((func) => longestChain(func) <= LONGEST_OPTIMISED_CHAIN)
        ? optimised(module.emitBinary())
        : module.emitBinary(),
      stateAddresses: program.state.map((cell) => layout.addresses.get(cell)!),
      heap: layout.end,
    };
  } finally {
    module.dispose();
  }
}
