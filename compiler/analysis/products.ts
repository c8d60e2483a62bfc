/** Relates products that share a factor: where r < rows and cols ≥ 0, r·cols + cols ≤ rows·cols. */
import type { Expr } from "../ir.js";
import { range } from "../range.js";
import type { Analysis } from "./analysis.js";
import { combined, haveSameTerms, loosened, type Atom, type Linear } from "./linear.js";
import { boundOf, ZERO } from "./relations.js";
import type { State } from "./state.js";

const MOST_PRODUCTS = 6;

/** Whether an expression is a sum of variables and constants, so that its form is the same in every state. */
export function isPlainSum(expr: Expr): boolean {
  if (expr.kind !== "op") return expr.kind === "read" || expr.kind === "const";
  // On the left, a variable that has one value in some state would be taken for the coefficient there.
  const isScaled = expr.op === "mul" && expr.args[0].kind === "const";
  return (expr.op === "add" || expr.op === "sub" || isScaled) && expr.args.every(isPlainSum);
}

const formOfAtom = (atom: Atom): Linear => ({ terms: [{ atom, k: 1, range: undefined }], rest: ZERO.rest });

/** A copy of the state that also knows how the products in `form` and in its facts bound each other. */
export function withProductsRelated(analysis: Analysis, state: State, form: Linear): State | undefined {
  const atoms = [form, ...state.facts.toReversed()].flatMap(({ terms }) => terms.map(({ atom }) => atom));
  const products = [...new Set(atoms)].filter((atom) => analysis.factors.has(atom)).slice(0, MOST_PRODUCTS);
  if (products.length < 2) return undefined;
  const related = state.clone();
  const orders = (atom: Atom): (readonly Linear[])[] => [
    analysis.factors.get(atom)!,
    analysis.factors.get(atom)!.toReversed(),
  ];
  products.forEach((p, i) => {
    for (const q of products.slice(0, i)) {
      for (const [[a, shared], [b, other]] of orders(p).flatMap((x) => orders(q).map((y) => [x, y]))) {
        if (
          !haveSameTerms(shared, other) ||
          shared.rest.lo !== other.rest.lo ||
          boundOf(state, shared, 2).lo < 0
        )
          continue;
        const gap = combined(a, b, -1);
        const { lo, hi } = gap ? boundOf(state, gap, 2) : range(-Infinity, Infinity);
        // p − q = (a − b)·shared.
        const difference = combined(formOfAtom(p), formOfAtom(q), -1)!;
        const [most, least] = [hi, lo].map((k) =>
          Number.isFinite(k) ? combined(difference, shared, -k) : undefined,
        );
        if (most) related.addFact(loosened(most, range(0, Infinity)));
        if (least) related.addFact(loosened(least, range(-Infinity, 0)));
      }
    }
  });
  return related;
}
