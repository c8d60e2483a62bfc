/** The definitions that the Cortex-M DSP code needs. Each is printed only if it is used. */
import { clampOf } from "../helpers.js";
import type { CModule } from "../module.js";
import type { CStmt } from "../syntax.js";
import { I32 } from "../terms.js";

const definitions = new WeakMap<CModule, { tuned: CStmt[]; portable: CStmt[] }>();

function define(
  module: CModule,
  key: string,
  text: (name: string) => { tuned: CStmt[]; portable?: CStmt[] },
): string {
  const { api } = module;
  const fresh = (): string =>
    key === key.toUpperCase() ? api.globals.take(`${api.macro}_${key}`) : api.global(key);
  return module.once(key, fresh, (name) => {
    const { tuned, portable = [] } = text(name);
    const all = definitions.get(module) ?? { tuned: [], portable: [] };
    definitions.set(module, { tuned: [...all.tuned, ...tuned], portable: [...all.portable, ...portable] });
    module.isTuned = true;
  });
}

export const loadPair = (module: CModule): string =>
  define(module, "load_pair", (name) => ({
    tuned: [
      { comment: "Two neighbouring 16-bit elements as one word, from any even address." },
      {
        head: `static inline int32_t ${name}(const void *at)`,
        body: ["typedef int32_t __attribute__((may_alias, aligned(2))) word;", "return *(const word *)at;"],
      },
    ],
  }));

export const packPair = (module: CModule): string =>
  define(module, "pack_pair", (name) => ({
    tuned: [
      {
        head: `static inline int32_t ${name}(int32_t low, int32_t high)`,
        body: ["return (int32_t)(((uint32_t)low & 0xFFFFu) | ((uint32_t)high << 16));"],
      },
    ],
  }));

export const saturate = (module: CModule): string =>
  define(module, "SSAT", (name) => ({
    tuned: [`#define ${name}(v, bits) ((int32_t)__builtin_arm_ssat(v, bits))`],
    portable: [
      `#define ${name}(v, bits) ${module.helper(clampOf(I32))}(v, -((int32_t)1 << (bits - 1)), ((int32_t)1 << (bits - 1)) - 1)`,
    ],
  }));

export function prelude(module: CModule): CStmt[] {
  const { tuned = [], portable = [] } = definitions.get(module) ?? {};
  if (!module.isTuned) return [];
  const otherwise = portable.length > 0 ? ["#else", ...portable] : [];
  return [`#if ${module.api.macro}_TUNED`, "#include <arm_acle.h>", ...tuned, ...otherwise, "#endif"];
}
