/**
 * Prints a 32-bit sum that has rounded upper words of products in it with SMMLAR. SMMLSR rounds a tie the other
 * way, so what is subtracted is added up by itself first.
 */
import type { ExprOf } from "../../../compiler/ir.js";
import { isHighProduct } from "../../../compiler/loops/split.js";
import { addendsOf, unwrapped32, type Addend } from "../../../compiler/loops/unroll.js";
import { fits, INT32 } from "../../../compiler/range.js";
import { modular } from "../bits.js";
import { arithmetic, called, cast, convert, I32, literal, U32, type Term } from "../terms.js";
import type { FunctionWriter } from "../writer.js";
import { addHighProduct } from "./prelude.js";

const isHigh = ({ expr }: Addend): boolean => expr.kind === "op" && isHighProduct(expr);

/** The addends without their signs, modulo 2³². */
function total(addends: readonly Addend[], writer: FunctionWriter): Term {
  const [first, ...rest] = [...addends.filter((addend) => !isHigh(addend)), ...addends.filter(isHigh)];
  if (!first) return literal(0, "0u");
  return rest.reduce(
    (sum, { expr }) => {
      if (expr.kind !== "op" || !isHighProduct(expr)) return arithmetic(sum, "+", modular(writer, expr), U32);
      const factors = expr.args.slice(0, 2).map((factor) => convert(writer.term(factor), I32));
      return called(addHighProduct(writer.module), [sum, ...factors], U32);
    },
    modular(writer, first.expr),
  );
}

export function highSum(expr: ExprOf<"op">, writer: FunctionWriter): Term | undefined {
  const sum = unwrapped32(expr) ?? (fits(expr.range!, INT32) ? expr : undefined);
  const addends = sum ? addendsOf(sum) : [];
  const [plus, minus] = [1, -1].map((sign) => addends.filter((addend) => addend.sign === sign));
  if (![plus, minus].some((side) => side.length > 1 && side.some(isHigh))) return undefined;
  const added = total(plus, writer);
  return cast(minus.length > 0 ? arithmetic(added, "-", total(minus, writer), U32) : added, I32);
}
