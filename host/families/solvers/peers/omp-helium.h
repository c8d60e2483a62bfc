/* Batch-OMP's three long loops in Helium. A vector holds LANES numbers. */
#define LOAD(at) vld1q_f32((const float *)(at))

#if PARTS == 2
#define ADD_CONJUGATES(sum, a, b) vcmlaq_rot270_f32(vcmlaq_f32(sum, a, b), a, b)
#define SUBTRACT_EACH(sum, a, b) vcmlaq_rot270_f32(vcmlaq_rot180_f32(sum, a, b), a, b)
#define REPEATED(a) ((float32x4_t){(a).re, (a).im, (a).re, (a).im})
#define TOTAL(v) ((number){(v)[0] + (v)[2], (v)[1] + (v)[3]})

INLINE float32x4_t four_sizes(const number *at) {
    const float32x4x2_t v = vld2q_f32((const float *)at);
    return vfmaq_f32(vmulq_f32(v.val[0], v.val[0]), v.val[1], v.val[1]);
}
#else
#define ADD_CONJUGATES(sum, a, b) vfmaq_f32(sum, a, b)
#define SUBTRACT_EACH(sum, a, b) vfmsq_f32(sum, a, b)
#define REPEATED(a) vdupq_n_f32(a)
#define TOTAL(v) ((v)[0] + (v)[1] + (v)[2] + (v)[3])

INLINE float32x4_t four_sizes(const number *at) {
    return vabsq_f32(LOAD(at));
}
#endif

static void correlate(const number *y) {
    const number *atom = atoms[0][0][0];
    for (int32_t n = 0; n < COLUMNS; n += 4) {
        float32x4_t sums[4];
        UNROLLED for (int32_t j = 0; j < 4; j++) sums[j] = vdupq_n_f32(0);
        UNROLLED for (int32_t m = 0; m < ROWS; m += LANES) {
            const float32x4_t v = LOAD(y + m);
            UNROLLED for (int32_t j = 0; j < 4; j++, atom += LANES) sums[j] = ADD_CONJUGATES(sums[j], LOAD(atom), v);
        }
        UNROLLED for (int32_t j = 0; j < 4; j++) first[n + j] = TOTAL(sums[j]);
    }
}

/* Sizes are compared as integers, with the index in their last ten bits. */
static int32_t largest(const number *values) {
    uint32x4_t indices = vshlq_n_u32(vidupq_n_u32(0, 1), 22);
    uint32_t most = 0;
    for (int32_t n = 0; n < COLUMNS; n += 4) {
        most = vmaxvq_u32(most, vsriq_n_u32(vreinterpretq_u32_f32(four_sizes(values + n)), indices, 22));
        indices = vaddq_n_u32(indices, 4 << 22);
    }
    return (int32_t)(most & 1023);
}

INLINE void subtract(const number *from, const int32_t *index, const number *weights, const int32_t width) {
    const number *column[4];
    float32x4_t weight[4];
    UNROLLED for (int32_t j = 0; j < 4; j++)
        if (j < width) column[j] = gram[index[j]], weight[j] = REPEATED(weights[j]);
    for (int32_t n = 0; n < COLUMNS; n += LANES) {
        float32x4_t sum = LOAD(from + n);
        UNROLLED for (int32_t j = 0; j < 4; j++)
            if (j < width) sum = SUBTRACT_EACH(sum, LOAD(column[j] + n), weight[j]);
        vst1q_f32((float *)(current + n), sum);
    }
}
