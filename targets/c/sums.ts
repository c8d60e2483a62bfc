/** `sumShift`: a sum of products in 64 bits, which is unsigned wherever a part of it could overflow. */
import { fitsWord64, partialSums } from "../../compiler/analysis/sums.js";
import type { ExprOf } from "../../compiler/ir.js";
import { factorPairs } from "../../compiler/ops.js";
import { arithmetic, cast, convert, I32, I64, infix, U64, type Term } from "./terms.js";
import type { FunctionWriter } from "./writer.js";

export function sumTerm(writer: FunctionWriter, { args }: ExprOf<"op">): Term {
  const pairs = factorPairs(args).map((pair) => pair.map((factor) => convert(writer.term(factor), I32)));
  const type = partialSums(args.map((arg) => arg.range!)).every(fitsWord64) ? I64 : U64;
  const sum =
    writer.module.dialect.sumOfProducts?.(pairs, writer) ??
    pairs
      .map(([a, b]) => cast(arithmetic(a, "*", b, I64), type))
      .reduce((total, product) => infix(total, "+", product, type));
  return infix(cast(sum, I64), ">>", writer.term(args[0]), I64);
}
