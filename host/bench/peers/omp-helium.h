/* Batch-OMP's three long loops in Helium. A vector holds two complex numbers. */
#define PAIR(at) vld1q_f32((const float *)(at))

static void correlate(const complex32 *y) {
    for (int32_t n = 0; n < COLUMNS; n += 4) {
        float32x4_t sums[4];
        UNROLLED for (int32_t j = 0; j < 4; j++) sums[j] = vdupq_n_f32(0);
        _Pragma("GCC unroll 32") for (int32_t m = 0; m < ROWS; m += 2) {
            const float32x4_t v = PAIR(y + m);
            UNROLLED for (int32_t j = 0; j < 4; j++) {
                const float32x4_t atom = PAIR(&atoms[n + j][m]);
                sums[j] = vcmlaq_rot270_f32(vcmlaq_f32(sums[j], atom, v), atom, v);
            }
            __asm__ volatile("" ::: "memory"); /* or y is hoisted out of the outer loop, and spilled */
        }
        UNROLLED for (int32_t j = 0; j < 4; j++)
            first[n + j] = (complex32){sums[j][0] + sums[j][2], sums[j][1] + sums[j][3]};
    }
}

/* Energies are compared as integers, with the index in their last eight bits. */
static int32_t largest(const complex32 *values) {
    uint32x4_t indices = vshlq_n_u32(vidupq_n_u32(0, 1), 24);
    uint32_t most = 0;
    for (int32_t n = 0; n < COLUMNS; n += 4) {
        const float32x4x2_t v = vld2q_f32((const float *)(values + n));
        const float32x4_t energy = vfmaq_f32(vmulq_f32(v.val[0], v.val[0]), v.val[1], v.val[1]);
        most = vmaxvq_u32(most, vsriq_n_u32(vreinterpretq_u32_f32(energy), indices, 24));
        indices = vaddq_n_u32(indices, 4 << 24);
    }
    return (int32_t)(most & 255);
}

INLINE void subtract(const complex32 *from, const int32_t *index, const complex32 *weights, const int32_t width) {
    const complex32 *column[4];
    float32x4_t weight[4];
    UNROLLED for (int32_t j = 0; j < width; j++) {
        column[j] = gram[index[j]];
        weight[j] = (float32x4_t){weights[j].re, weights[j].im, weights[j].re, weights[j].im};
    }
    for (int32_t n = 0; n < COLUMNS; n += 2) {
        float32x4_t sum = PAIR(from + n);
        UNROLLED for (int32_t j = 0; j < width; j++) {
            const float32x4_t v = PAIR(column[j] + n);
            sum = vcmlaq_rot270_f32(vcmlaq_rot180_f32(sum, v, weight[j]), v, weight[j]);
        }
        vst1q_f32((float *)(current + n), sum);
    }
}
