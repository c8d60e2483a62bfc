/*
 * Real float32 NLMS with a step of 1/2. Define TAPS, a multiple of 4. One pass both applies the previous sample's
 * update to the taps and filters the new input. The state starts as zeros.
 */
#include "common.h"

#define LENGTH (TAPS + 1)

typedef struct {
    int32_t newest;
    float gain, energy;
    float line[2 * LENGTH]; /* written twice, so that the newest LENGTH samples are always adjacent */
    float taps[TAPS];
} state;

INLINE float update_and_filter(float *restrict taps, const float *restrict u, float gain) {
#if HELIUM
    float32x4_t sum = vdupq_n_f32(0);
    _Pragma("GCC unroll 25") for (int32_t i = 0; i < TAPS; i += 4) {
        const float32x4_t tap = vfmaq_n_f32(vld1q_f32(taps + i), vld1q_f32(u + i + 1), gain);
        vst1q_f32(taps + i, tap);
        sum = vfmaq_f32(sum, tap, vld1q_f32(u + i));
    }
    return sum[0] + sum[1] + sum[2] + sum[3];
#else
    float sum = 0, newer = u[0];
    _Pragma("GCC unroll 20") for (int32_t i = 0; i < TAPS; i++) {
        const float older = u[i + 1];
        sum += (taps[i] += gain * older) * newer;
        newer = older;
    }
    return sum;
#endif
}

__attribute__((noinline)) static float step(state *s, float input, float desired) {
    s->newest = (s->newest > 0 ? s->newest : LENGTH) - 1;
    float *u = s->line + s->newest;
    u[0] = u[LENGTH] = input;
    s->energy += input * input - u[TAPS] * u[TAPS];
    const float error = desired - update_and_filter(s->taps, u, s->gain);
    s->gain = 0.5f * error / (s->energy + 1e-3f);
    return error;
}

void peer_run(ARRAY(void, memory), ARRAY(const void, input), ARRAY(const void, desired), ARRAY(void, errors)) {
    for (int32_t t = 0; t < input_length; t++)
        ((float *)errors)[t] = step(memory, ((const float *)input)[t], ((const float *)desired)[t]);
}
