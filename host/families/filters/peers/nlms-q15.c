/*
 * Real Q15 NLMS with a step of 1/2, laid out like nlms.c. Define TAPS, a multiple of 4. Updates round and saturate,
 * and the output is summed in 32 bits, which wraps only if the output itself is over twice full scale.
 */
#include "common.h"

#if !HELIUM && defined(__ARM_FEATURE_SIMD32)
#include <arm_acle.h>
typedef int32_t __attribute__((may_alias, aligned(2))) pair;
#endif

#define LENGTH (TAPS + 1)
#define HALF 0x4000

typedef struct {
    int32_t newest, gain, energy; /* the energy is in Q18 */
    int16_t line[2 * LENGTH];
    int16_t taps[TAPS];
} state;

INLINE int32_t saturate(int32_t v) {
    return v == (int16_t)v ? v : (v >> 31) ^ INT16_MAX;
}

INLINE int32_t update_and_filter(int16_t *restrict taps, const int16_t *restrict u, int32_t gain) {
    int32_t sum = HALF;
#if HELIUM
    _Pragma("GCC unroll 25") for (int32_t i = 0; i + 8 <= TAPS; i += 8) {
        const int16x8_t tap = vqrdmlahq_n_s16(vld1q_s16(taps + i), vld1q_s16(u + i + 1), (int16_t)gain);
        vst1q_s16(taps + i, tap);
        sum = vmladavaq_s16(sum, tap, vld1q_s16(u + i));
    }
    const int32_t done = TAPS / 8 * 8;
#elif defined(__ARM_FEATURE_SIMD32)
    _Pragma("GCC unroll 10") for (int32_t i = 0; i < TAPS; i += 2) {
        const int32_t older = *(const pair *)(u + i + 1);
        int32_t steps;
        __asm__("pkhtb %0, %1, %2, asr #15"
                : "=r"(steps)
                : "r"((uint32_t)__smlatb(older, gain, HALF) << 1), "r"(__smlabb(older, gain, HALF)));
        const int32_t tap = *(pair *)(taps + i) = __qadd16(*(pair *)(taps + i), steps);
        sum = __smlad(tap, *(const pair *)(u + i), sum);
    }
    const int32_t done = TAPS;
#else
    const int32_t done = 0;
#endif
    _Pragma("GCC unroll 10") for (int32_t i = done; i < TAPS; i++) {
        const int32_t tap = saturate(taps[i] + ((gain * u[i + 1] + HALF) >> 15));
        taps[i] = (int16_t)tap;
        sum = (int32_t)((uint32_t)sum + (uint32_t)(tap * u[i]));
    }
    return sum >> 15;
}

__attribute__((noinline)) static int16_t step(state *s, int16_t input, int16_t desired) {
    s->newest = (s->newest > 0 ? s->newest : LENGTH) - 1;
    int16_t *u = s->line + s->newest;
    u[0] = u[LENGTH] = input;
    s->energy += ((int32_t)input * input >> 12) - ((int32_t)u[TAPS] * u[TAPS] >> 12);
    const int32_t error = saturate(desired - update_and_filter(s->taps, u, s->gain));
    s->gain = saturate(error * 32768 / ((s->energy >> 2) + 64));
    return (int16_t)error;
}

void peer_run(ARRAY(void, memory), ARRAY(const void, input), ARRAY(const void, desired), ARRAY(void, errors)) {
    for (int32_t t = 0; t < input_length; t++)
        ((int16_t *)errors)[t] = step(memory, ((const int16_t *)input)[t], ((const int16_t *)desired)[t]);
}
