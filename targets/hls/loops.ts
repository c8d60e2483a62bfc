/** Decides for each loop whether it is pipelined and unrolled, and from that how each array is partitioned. */
import { isPowerOfTwo } from "../../compiler/analysis/outward.js";
import type { Expr, Func, Loop, Storage } from "../../compiler/ir.js";
import { asCounted } from "../../compiler/loops/counted.js";
import { allExpressions, allStatements } from "../../compiler/walk.js";
import { accessesOf, areIndependent, type Access } from "./accesses.js";

export interface LoopPlan {
  readonly func: Func;
  /** The fewest passes, where that is known, or else 0. The most are the loop's `trips`. */
  readonly least: number;
  /** No loop, divider or square root is inside it, so pipelining it copies nothing. */
  readonly isInner: boolean;
  /** Arrays that it reads and writes, where it is proved that no pass touches what another writes. */
  readonly independent: readonly Storage[];
  /** How many passes run side by side. */
  readonly lanes: number;
}

export interface LoopPlans {
  readonly loops: ReadonlyMap<Loop, LoopPlan>;
  /** The number of banks of each array that has several. Element i is in bank i mod that number. */
  readonly banks: ReadonlyMap<Storage, number>;
}

/** Past this many words a pass, the banks would cost more than the lanes gain. */
const WIDEST_STRIDE = 4;

export const isDivider = (expr: Expr): boolean =>
  expr.kind === "op" &&
  (expr.op === "div" || expr.op === "rem") &&
  !(expr.args[1].kind === "const" && isPowerOfTwo(expr.args[1].value));

/** The words by which an access moves each pass. */
const paceOf = ({ walk }: Access, step: number): number => (walk ? Math.abs(walk.stride * step) : Infinity);

/** `functions` has callees first. `canSplit` says whether an array may have more than one bank. */
export function planLoops(
  functions: readonly Func[],
  parallel: number,
  canSplit: (array: Storage) => boolean,
): LoopPlans {
  const loops = new Map<Loop, LoopPlan>();
  const banks = new Map<Storage, number>();
  const iterative = new Set<Func>();
  const iterates = (block: Loop["body"]): boolean =>
    allStatements(block).some((stmt) => stmt.kind === "loop") ||
    allExpressions(block).some(
      (expr) =>
        isDivider(expr) ||
        (expr.kind === "op" && expr.op === "isqrt") ||
        (expr.kind === "call" && iterative.has(expr.callee)),
    );

  const plan = (func: Func, loop: Loop): LoopPlan => {
    const counted = asCounted(loop);
    const isInner = !iterates([
      { kind: "if", test: loop.test, then: loop.body, otherwise: loop.update, span: loop.span },
    ]);
    const rolled = {
      func,
      isInner,
      least: Math.min(counted?.passes ?? 0, loop.trips!),
      independent: [],
      lanes: 1,
    };
    if (!counted || !isInner) return rolled;

    const accesses = accessesOf(loop, counted);
    const to = (array: Storage): Access[] => accesses.filter((access) => access.array === array);
    const written = [...new Set(accesses.filter(({ writes }) => writes).map(({ array }) => array))];
    const apart = written.filter((array) => areIndependent(to(array), counted.step));
    const independent = apart.filter((array) => to(array).some(({ writes }) => !writes));
    const moving = accesses.filter((access) => paceOf(access, counted.step) > 0);
    const isElementWise =
      apart.length === written.length &&
      moving.length > 0 &&
      moving.every((access) => {
        const pace = paceOf(access, counted.step);
        return pace <= WIDEST_STRIDE && isPowerOfTwo(pace) && canSplit(access.array);
      });
    const lanes =
      isElementWise && loop.trips! < Infinity
        ? Math.min(parallel, 2 ** Math.floor(Math.log2(loop.trips! || 1)))
        : 1;
    if (lanes > 1)
      for (const access of moving)
        banks.set(access.array, Math.max(banks.get(access.array) ?? 1, lanes * paceOf(access, counted.step)));
    return { ...rolled, independent, lanes };
  };

  for (const func of functions) {
    if (iterates(func.body)) iterative.add(func);
    for (const stmt of allStatements(func.body)) if (stmt.kind === "loop") loops.set(stmt, plan(func, stmt));
  }
  return { loops, banks };
}
