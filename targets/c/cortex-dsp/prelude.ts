/** The definitions that the Cortex-M DSP code needs. Each is printed only if it is used. */
import { defineTuned } from "../definitions.js";
import { clampOf } from "../helpers.js";
import type { CModule } from "../module.js";
import { I32 } from "../terms.js";

export const loadPair = (module: CModule): string =>
  defineTuned(module, "load_pair", (name) => ({
    includes: ["arm_acle.h"],
    tuned: [
      { comment: "Two neighbouring 16-bit elements as one word, from any even address." },
      {
        head: `static inline int32_t ${name}(const void *at)`,
        body: ["typedef int32_t __attribute__((may_alias, aligned(2))) word;", "return *(const word *)at;"],
      },
    ],
  }));

export const packPair = (module: CModule): string =>
  defineTuned(module, "pack_pair", (name) => ({
    tuned: [
      {
        head: `static inline int32_t ${name}(int32_t low, int32_t high)`,
        body: ["return (int32_t)(((uint32_t)low & 0xFFFFu) | ((uint32_t)high << 16));"],
      },
    ],
  }));

export const saturate = (module: CModule): string =>
  defineTuned(module, "SSAT", (name) => ({
    tuned: [`#define ${name}(v, bits) ((int32_t)__builtin_arm_ssat(v, bits))`],
    portable: [
      `#define ${name}(v, bits) ${module.helper(clampOf(I32))}(v, -((int32_t)1 << (bits - 1)), ((int32_t)1 << (bits - 1)) - 1)`,
    ],
  }));
