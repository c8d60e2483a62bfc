/**
 * Sums of 32×32-bit products with SMULL and SMLAL. Given plain C, GCC widens a factor once for all its uses, as
 * when a sample moves down a delay line, and then multiplies 64 bits by 64.
 */
import { defineTuned } from "../definitions.js";
import type { CModule } from "../module.js";
import { called, infix, U64, type Term } from "../terms.js";
import type { FunctionWriter } from "../writer.js";

/** C99 promises only 63 levels of parentheses. */
const LONGEST_CHAIN = 32;

const multiply = (module: CModule): string =>
  defineTuned(module, "mul_long", (name) => {
    const head = `static inline uint64_t ${name}(int32_t a, int32_t b)`;
    const instruction = '__asm__("smull %Q0, %R0, %1, %2" : "=r"(product) : "r"(a), "r"(b));';
    return {
      tuned: [{ head, body: ["uint64_t product;", instruction, "return product;"] }],
      portable: [{ head, body: ["return (uint64_t)((int64_t)a * b);"] }],
    };
  });

const accumulate = (module: CModule): string =>
  defineTuned(module, "add_mul_long", (name) => {
    const head = `static inline uint64_t ${name}(uint64_t sum, int32_t a, int32_t b)`;
    const instruction = '__asm__("smlal %Q0, %R0, %1, %2" : "+r"(sum) : "r"(a), "r"(b));';
    return {
      tuned: [{ head, body: [instruction, "return sum;"] }],
      portable: [{ head, body: ["return sum + (uint64_t)((int64_t)a * b);"] }],
    };
  });

export function longSum(pairs: readonly (readonly Term[])[], writer: FunctionWriter): Term {
  const { module } = writer;
  const chain = pairs
    .slice(1, LONGEST_CHAIN)
    .reduce(
      (sum, pair) => called(accumulate(module), [sum, ...pair], U64),
      called(multiply(module), pairs[0], U64),
    );
  const rest = pairs.slice(LONGEST_CHAIN);
  return rest.length > 0 ? infix(longSum(rest, writer), "+", chain, U64) : chain;
}
