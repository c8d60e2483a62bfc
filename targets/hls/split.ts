/** Does in the source what `array_partition` asks for, for a tool that ignores that directive. */
import type { Cell, Expr, Loop, Scalar, Stmt, Storage } from "../../compiler/ir.js";
import { asCounted } from "../../compiler/loops/counted.js";
import { isStorage, rewritten } from "../../compiler/walk.js";
import { accessesOf } from "./accesses.js";
import { Banks, share } from "./banks.js";
import { local, offset, replaced, valueOf, wordsOf } from "./build.js";
import { congruence, congruences, evenness, type Congruence } from "./congruence.js";
import type { Design } from "./design.js";
import { transformed } from "./transform.js";

interface Widened {
  readonly lanes: number;
  /** Of the counter, at the start of each group of passes. */
  readonly start: Congruence;
  readonly walked: readonly Storage[];
}

/** An array gets only as many banks as let every lane of every loop know its own bank in advance. */
function chooseBanks({ loops, banks }: Design): {
  counts: Map<Storage, number>;
  widened: Map<Loop, Widened>;
} {
  const counts = new Map([...banks].filter(([{ kind }]) => kind !== "argument"));
  const widened = new Map<Loop, Widened>();
  for (const [loop, { func, lanes }] of loops) {
    if (lanes === 1) continue;
    const counted = asCounted(loop)!;
    const first = congruences(func, new Map())(counted.first);
    const start = congruence(Math.min(first.modulus, evenness(lanes * counted.step)), first.remainder);
    const lowBits = congruences(func, new Map([[counted.counter, start]]));
    const moving = accessesOf(loop, counted).filter(({ array, walk }) => walk?.stride && counts.has(array));
    for (const { array, site } of moving) {
      const { modulus } = lowBits((site as { index: Expr }).index);
      counts.set(array, Math.min(counts.get(array)!, modulus, 2 ** Math.floor(Math.log2(wordsOf(array)))));
    }
    widened.set(loop, { lanes, start, walked: moving.map(({ array }) => array) });
  }
  for (const [array, count] of counts) if (count === 1) counts.delete(array);
  for (const [loop, { walked }] of widened)
    if (!walked.some((array) => counts.has(array))) widened.delete(loop);
  return { counts, widened };
}

/** Whole groups of passes side by side, on a counter of their own, and then the passes that are left. */
function widen(loop: Loop, { lanes, start }: Widened, counters: Map<Scalar, Congruence>): Stmt[] {
  const { counter, first, step, limit, comparison, passes } = asCounted(loop)!;
  const { span } = loop;
  const group = local(counter.name, counter.range!, span);
  counters.set(group, start);
  const lane = (k: number): Stmt[] => {
    const own = new Map<Scalar, Scalar>();
    const renamed = (scalar: Scalar): Scalar => own.get(scalar) ?? scalar;
    const change = (expr: Expr): Expr =>
      replaced(expr, (part) => {
        if (part.kind !== "read") return undefined;
        return part.scalar === counter
          ? { ...offset(valueOf(group), k * step), range: part.range }
          : { ...part, scalar: renamed(part.scalar) };
      });
    const statements = loop.body.filter(({ kind }) => k === 0 || kind !== "comment");
    return rewritten(statements, change, (stmt) => {
      if (stmt.kind === "let") own.set(stmt.scalar, { ...stmt.scalar });
      return [
        stmt.kind === "let" || stmt.kind === "assign" ? { ...stmt, scalar: renamed(stmt.scalar) } : stmt,
      ];
    });
  };
  const isWhole = passes !== undefined && passes % lanes === 0;
  const groups: Loop = {
    ...loop,
    init: [],
    trips: Math.floor(loop.trips! / lanes),
    test: {
      kind: "op",
      op: comparison,
      args: [offset(valueOf(group), isWhole ? 0 : (lanes - 1) * step), limit],
      range: loop.test.range,
      span,
    },
    body: Array.from({ length: lanes }, (_, k) => lane(k)).flat(),
    update: [{ kind: "assign", scalar: group, value: offset(valueOf(group), lanes * step), span }],
  };
  const declared: Stmt = { kind: "let", scalar: group, value: first, span };
  if (isWhole) return [{ ...groups, init: [declared] }];
  return [
    declared,
    groups,
    { ...loop, init: [{ kind: "let", scalar: counter, value: valueOf(group), span }] },
  ];
}

/** The design to print, and the number of banks that each array of the given one came to have. */
export function splitArrays(design: Design): { split: Design; banks: ReadonlyMap<Storage, number> } {
  const { counts, widened } = chooseBanks(design);
  const banked = new Map([...counts].map(([array, count]) => [array as Cell, new Banks(array, count)]));
  const counters = new Map<Scalar, Congruence>();
  const rolled = new Map(
    [...design.loops].map(([loop, plan]) => [loop, widened.has(loop) ? { ...plan, lanes: 1 } : plan]),
  );
  const wide = transformed({ ...design, loops: rolled }, () => ({
    statement: (copy, original) => {
      const plan = widened.get(original as Loop);
      return plan ? widen(copy as Loop, plan, counters) : [copy];
    },
  }));
  const apart = transformed(wide, (func) => {
    const lowBits = congruences(func, counters);
    return {
      expression: (expr) => {
        const banks = expr.kind === "load" && banked.get(expr.array);
        return banks ? { ...banks.load(expr.index, lowBits(expr.index)), range: expr.range } : expr;
      },
      statement: (stmt) => {
        const banks = stmt.kind === "store" && banked.get(stmt.array);
        return [banks ? banks.store(stmt.index, lowBits(stmt.index), stmt.value) : stmt];
      },
    };
  });

  const parts = <C extends Cell>(cell: C): readonly (C | Storage)[] => banked.get(cell)?.arrays ?? [cell];
  const inlined = [...banked.values()].flatMap(({ functions }) => [...functions]);
  const split: Design = {
    ...apart,
    banks: new Map(),
    inlined,
    functions: [...inlined, ...apart.functions],
    state: design.state.flatMap(parts),
    tables: design.tables.flatMap(parts),
    stateOf: (members) =>
      design.stateOf(members).flatMap((values, i) => {
        const cell = design.state[i];
        const count = isStorage(cell) ? counts.get(cell) : undefined;
        return count ? Array.from({ length: count }, (_, bank) => share(values, bank, count)) : [values];
      }),
  };
  return { split, banks: counts };
}
