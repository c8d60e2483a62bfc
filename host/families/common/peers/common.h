/* What the peers share. Their arrays are passed as the integer words that hold them. */
#include <stdint.h>

#if defined(__ARM_FEATURE_MVE) && (__ARM_FEATURE_MVE & 2)
#define HELIUM 1
#include <arm_mve.h>
#else
#define HELIUM 0
#endif

#define ARRAY(type, name) type *name, int32_t name##_length
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 4")

/* 1 / sqrt(v) for v > 0, by Newton's method from a guess made of the exponent. It needs no libm. */
INLINE float inverse_root(float v) {
    union {
        float value;
        uint32_t bits;
    } guess = {v};
    guess.bits = 0x5F3759DFu - (guess.bits >> 1);
    for (int32_t i = 0; i < 3; i++) guess.value *= 1.5f - 0.5f * v * guess.value * guess.value;
    return guess.value;
}
