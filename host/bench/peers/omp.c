/*
 * Complex float32 Batch-OMP, after Rubinstein, Zibulevsky and Elad, "Efficient Implementation of the K-SVD
 * Algorithm using Batch Orthogonal Matching Pursuit". It is told how many columns to find.
 * Define ROWS and COLUMNS, each a multiple of 4, with at most 256 columns. Columns have norm 1.
 */
#include "common.h"

#define MOST 32

typedef struct {
    float re, im;
} complex32;

static complex32 atoms[COLUMNS][ROWS];
static complex32 gram[COLUMNS][COLUMNS]; /* gram[p] is column p */
static complex32 first[COLUMNS];         /* the correlations of y */
static complex32 current[COLUMNS];       /* those of the residual */
static complex32 factor[MOST][MOST];     /* Cholesky factor, below its diagonal */

/* sum += conj(a) b, and sum -= a b. Each line is one fused multiply-add. */
#define ADD_CONJUGATE(sum, a, b) \
    (sum.re += (a).re * (b).re, sum.re += (a).im * (b).im, sum.im += (a).re * (b).im, sum.im -= (a).im * (b).re)
#define SUBTRACT(sum, a, b) \
    (sum.re -= (a).re * (b).re, sum.re += (a).im * (b).im, sum.im -= (a).re * (b).im, sum.im -= (a).im * (b).re)

static void copy(complex32 *to, const complex32 *from, int32_t count) {
    for (int32_t i = 0; i < count; i++) to[i] = from[i];
}

void peer_load(ARRAY(const void, given_atoms), ARRAY(const void, given_gram)) {
    for (int32_t n = 0; n < COLUMNS; n++) {
        copy(atoms[n], (const complex32 *)given_atoms + n * ROWS, ROWS);
        copy(gram[n], (const complex32 *)given_gram + n * COLUMNS, COLUMNS);
    }
}

#if HELIUM
#include "omp-helium.h"
#else
static void correlate(const complex32 *y) {
    for (int32_t n = 0; n < COLUMNS; n += 4) {
        complex32 a = {0, 0}, b = a, c = a, d = a;
        for (int32_t m = 0; m < ROWS; m++) {
            const complex32 v = y[m];
            ADD_CONJUGATE(a, atoms[n][m], v);
            ADD_CONJUGATE(b, atoms[n + 1][m], v);
            ADD_CONJUGATE(c, atoms[n + 2][m], v);
            ADD_CONJUGATE(d, atoms[n + 3][m], v);
        }
        first[n] = a, first[n + 1] = b, first[n + 2] = c, first[n + 3] = d;
    }
}

static int32_t largest(const complex32 *values) {
    int32_t best = 0;
    float most = 0;
    for (int32_t n = 0; n < COLUMNS; n++) {
        const float energy = values[n].re * values[n].re + values[n].im * values[n].im;
        if (__builtin_expect(energy > most, 0)) most = energy, best = n;
    }
    return best;
}

/* current = from - the first `width` of these columns times their weights. */
INLINE void subtract(const complex32 *from, const int32_t *index, const complex32 *weights, const int32_t width) {
    const complex32 *column[4];
    complex32 weight[4];
    UNROLLED for (int32_t j = 0; j < width; j++) column[j] = gram[index[j]], weight[j] = weights[j];
    for (int32_t n = 0; n < COLUMNS; n++) {
        complex32 sum = from[n];
        UNROLLED for (int32_t j = 0; j < width; j++) SUBTRACT(sum, column[j][n], weight[j]);
        current[n] = sum;
    }
}
#endif

static void update(const int32_t *index, const complex32 *weights, int32_t count) {
    const complex32 *from = first;
    for (; count >= 4; count -= 4, index += 4, weights += 4, from = current) subtract(from, index, weights, 4);
    if (count == 3) subtract(from, index, weights, 3);
    if (count == 2) subtract(from, index, weights, 2);
    if (count == 1) subtract(from, index, weights, 1);
}

void peer_solve(ARRAY(const void, y), int32_t count, ARRAY(void, solution)) {
    int32_t index[MOST];
    float inverse[MOST]; /* of the factor's diagonal */
    complex32 forward[MOST], weights[MOST];
    complex32 *x = solution;

    correlate(y);
    for (int32_t k = 0; k < count; k++) {
        const int32_t p = index[k] = largest(k == 0 ? first : current);
        complex32 projection = first[p];
        float rest = 1;
        for (int32_t i = 0; i < k; i++) {
            complex32 sum = gram[index[i]][p];
            for (int32_t j = 0; j < i; j++) {
                const complex32 conjugate = {factor[i][j].re, -factor[i][j].im};
                SUBTRACT(sum, factor[k][j], conjugate);
            }
            sum.re *= inverse[i], sum.im *= inverse[i];
            factor[k][i] = sum;
            rest -= sum.re * sum.re + sum.im * sum.im;
            SUBTRACT(projection, sum, forward[i]);
        }
        inverse[k] = inverse_root(rest);
        forward[k] = (complex32){projection.re * inverse[k], projection.im * inverse[k]};
        for (int32_t i = k; i >= 0; i--) {
            complex32 sum = {0, 0};
            for (int32_t j = i + 1; j <= k; j++) ADD_CONJUGATE(sum, factor[j][i], weights[j]);
            weights[i] = (complex32){(forward[i].re - sum.re) * inverse[i], (forward[i].im - sum.im) * inverse[i]};
        }
        if (k + 1 < count) update(index, weights, k + 1);
    }
    for (int32_t n = 0; n < 2 * COLUMNS; n++) ((int32_t *)solution)[n] = 0;
    for (int32_t k = 0; k < count; k++) x[index[k]] = weights[k];
}
