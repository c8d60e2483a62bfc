/** Draws together what an entry point's contracts say of its arguments, once its whole body has been seen. */
import { product } from "../analysis/transfer.js";
import { multipleOf, operation, read } from "../build.js";
import { diagnostics, Refusal } from "../diagnostics.js";
import type { Ceiling, Cell, Entry, Multiple, Scalar } from "../ir.js";
import { LIMITS } from "../limits.js";
import { fits, isEmpty, meet, range, type Range } from "../range.js";
import { isStorage } from "../walk.js";

const accepted = ({ accepts }: Entry, cell: Cell): Range => accepts.get(cell) ?? cell.type.bounds;

function narrow(entry: Entry, cell: Cell, bounds: Range): void {
  const narrowed = meet(accepted(entry, cell), bounds);
  if (isEmpty(narrowed))
    throw new Refusal(cell.span, diagnostics.contract(accepted(entry, cell), cell.name, bounds));
  entry.accepts.set(cell, narrowed);
}

/** Bounds every length, carries a tied length's bounds to what it is tied to, and defines it in the body. */
export function settleLengths(entry: Entry): void {
  const { func, accepts, tied } = entry;
  for (const { length } of func.params.filter(isStorage)) {
    if (typeof length === "number") continue;
    narrow(
      entry,
      length,
      range(0, accepts.has(length) || tied.has(length) ? LIMITS.arrayLength : LIMITS.argumentLength),
    );
  }
  for (const [length, { of, by, times, plus }] of tied) {
    const { lo, hi } = accepts.get(length)!;
    const { span } = length;
    const sizes = range(Math.ceil((lo - plus) / times), Math.floor((hi - plus) / times));
    if (by) for (const factor of [of, by]) narrow(entry, factor, range(0, LIMITS.arrayLength));
    else narrow(entry, of, sizes);
    const size = by ? operation("mul", [read(of, span), read(by, span)], span) : read(of, span);
    const value = multipleOf(size, times, plus);
    // No interval for each factor would do, so what is stated of them must be enough.
    const reached = by && product(accepted(entry, of), accepted(entry, by));
    if (reached && !fits(reached, sizes))
      throw new Refusal(span, diagnostics.wideShape(`${of.name} * ${by.name}`, reached, sizes));
    func.body = [{ kind: "let", scalar: length, value, span }, ...func.body];
  }
}

/** The same ceiling between arguments that the caller chooses. Undefined if it would cap a multiple of one. */
function untied({ tied }: Entry, ceiling: Ceiling): Ceiling | undefined {
  const [small, large] = [ceiling.capped, ceiling.of].map(
    (of): Multiple => tied.get(of) ?? { of, times: 1, plus: 0 },
  );
  if (small.times !== 1 || small.by || large.by) return undefined;
  const plus = ceiling.times * large.plus + ceiling.plus - small.plus;
  return { capped: small.of, of: large.of, times: ceiling.times * large.times, plus };
}

/**
 * Keeps the ceilings that say something new, and narrows the arguments by them. Whatever is then chosen for an
 * argument, those under it have a value left. A ceiling that is not kept, as one that closes a circle, must be proved.
 */
export function settleCeilings(entry: Entry, stated: readonly Ceiling[]): void {
  const { ceilings } = entry;
  const leadsTo = (from: Scalar, to: Scalar, seen = new Set<Scalar>()): boolean =>
    from === to ||
    (!seen.has(from) &&
      ceilings.some(({ capped, of }) => capped === from && leadsTo(of, to, seen.add(from))));
  for (const ceiling of stated.flatMap((one) => untied(entry, one) ?? [])) {
    const { capped, of, times, plus } = ceiling;
    const isImplied =
      accepted(entry, capped).hi <= times * accepted(entry, of).lo + plus ||
      ceilings.some((c) => c.capped === capped && c.of === of && c.times === times && c.plus <= plus);
    if (!isImplied && !leadsTo(of, capped)) ceilings.push(ceiling);
  }
  // Each round carries a bound at least one step along every chain.
  for (let round = 0; round < ceilings.length; round++) {
    for (const { capped, of, times, plus } of ceilings) {
      narrow(entry, capped, range(-Infinity, times * accepted(entry, of).hi + plus));
      narrow(entry, of, range(Math.ceil((accepted(entry, capped).lo - plus) / times), Infinity));
    }
  }
}
