/*
 * Real float32 RLS. Define TAPS, a multiple of 4, and FORGETTING. P is symmetric, so only its lower triangle is kept,
 * in tiles of 4 by 4, and one pass both applies the previous sample's update to it and multiplies it by the new input.
 * The state starts as zeros.
 */
#include "common.h"

#define TILES (TAPS / 4)
#define GROWTH (1 / (float)FORGETTING)
#define FIRST_P 100.0f

typedef struct {
    int32_t started, newest;
    float line[2 * TAPS]; /* written twice, so that the newest TAPS samples are always adjacent */
    float taps[TAPS];
    float root[TAPS]; /* P is yet to become (P - root root') / forgetting */
    float product[TAPS];
    float tiles[TILES * (TILES + 1) / 2][4][4];
} state;

/* Rows i to i + 3, which start at `p`. Gives the start of the next four. */
#if HELIUM
INLINE float *pass(state *s, float *p, const float *u, int32_t i) {
    float32x4_t sums[4];
    float minus_root[4], input[4];
    UNROLLED for (int32_t k = 0; k < 4; k++)
        sums[k] = vdupq_n_f32(0), minus_root[k] = -s->root[i + k], input[k] = u[i + k];
    for (int32_t j = 0; j <= i; j += 4) {
        const float32x4_t root = vld1q_f32(s->root + j), v = vld1q_f32(u + j);
        float32x4_t mirrored = vld1q_f32(s->product + j);
        UNROLLED for (int32_t k = 0; k < 4; k++, p += 4) {
            const float32x4_t row = vmulq_n_f32(vfmaq_n_f32(vld1q_f32(p), root, minus_root[k]), GROWTH);
            vst1q_f32(p, row);
            sums[k] = vfmaq_f32(sums[k], row, v);
            mirrored = vfmaq_n_f32(mirrored, row, input[k]);
        }
        vst1q_f32(s->product + j, mirrored);
    }
    UNROLLED for (int32_t k = 0; k < 4; k++) s->product[i + k] = sums[k][0] + sums[k][1] + sums[k][2] + sums[k][3];
    return p;
}
#else
INLINE float *pass(state *s, float *p, const float *u, int32_t i) {
    float sums[4], own_root[4], input[4];
    UNROLLED for (int32_t k = 0; k < 4; k++) sums[k] = 0, own_root[k] = s->root[i + k], input[k] = u[i + k];
    for (int32_t j = 0; j <= i; j += 4, p += 16) {
        UNROLLED for (int32_t l = 0; l < 4; l++) {
            const float root = s->root[j + l], v = u[j + l];
            float mirrored = s->product[j + l];
            UNROLLED for (int32_t k = 0; k < 4; k++) {
                const float element = p[4 * k + l] = (p[4 * k + l] - own_root[k] * root) * GROWTH;
                sums[k] += element * v;
                mirrored += element * input[k];
            }
            s->product[j + l] = mirrored;
        }
    }
    UNROLLED for (int32_t k = 0; k < 4; k++) s->product[i + k] = sums[k];
    return p;
}
#endif

static float step(state *s, float input, float desired) {
    s->newest = (s->newest > 0 ? s->newest : TAPS) - 1;
    float *u = s->line + s->newest, *p = s->tiles[0][0];
    u[0] = u[TAPS] = input;
    for (int32_t i = 0; i < TAPS; i += 4) p = pass(s, p, u, i);
    float error = desired, energy = (float)FORGETTING;
    for (int32_t i = 0; i < TAPS; i++) error -= s->taps[i] * u[i], energy += s->product[i] * u[i];
    const float scale = inverse_root(energy), gain = error * scale;
    for (int32_t i = 0; i < TAPS; i++) s->taps[i] += gain * (s->root[i] = s->product[i] * scale);
    return error;
}

void peer_run(ARRAY(void, memory), ARRAY(const void, input), ARRAY(const void, desired), ARRAY(void, errors)) {
    state *s = memory;
    for (int32_t i = 0; !s->started && i < TAPS; i++) s->tiles[i / 4 * (i / 4 + 3) / 2][i % 4][i % 4] = FIRST_P;
    s->started = 1;
    for (int32_t t = 0; t < input_length; t++)
        ((float *)errors)[t] = step(s, ((const float *)input)[t], ((const float *)desired)[t]);
}
