/*
 * Float32 Batch-OMP, after Rubinstein, Zibulevsky and Elad, "Efficient Implementation of the K-SVD Algorithm using
 * Batch Orthogonal Matching Pursuit". It is told how many columns to find. Columns have norm 1.
 * Define PARTS, 1 for real data or 2 for complex, and ROWS and COLUMNS, each a multiple of 4.
 */
#include "common.h"

#define MOST 32

/* ADD_CONJUGATE is sum += conj(a) b, and SUBTRACT is sum -= a b. Each term is one fused multiply-add. */
#if PARTS == 2
typedef struct {
    float re, im;
} number;
#define ADD_CONJUGATE(sum, a, b) \
    (sum.re += (a).re * (b).re, sum.re += (a).im * (b).im, sum.im += (a).re * (b).im, sum.im -= (a).im * (b).re)
#define SUBTRACT(sum, a, b) \
    (sum.re -= (a).re * (b).re, sum.re += (a).im * (b).im, sum.im -= (a).re * (b).im, sum.im -= (a).im * (b).re)
#define CONJUGATE(a) ((number){(a).re, -(a).im})
#define SCALED(a, by) ((number){(a).re * (by), (a).im * (by)})
#define ENERGY(a) ((a).re * (a).re + (a).im * (a).im)
#else
typedef float number;
#define ADD_CONJUGATE(sum, a, b) (sum += (a) * (b))
#define SUBTRACT(sum, a, b) (sum -= (a) * (b))
#define CONJUGATE(a) (a)
#define SCALED(a, by) ((a) * (by))
#define ENERGY(a) ((a) * (a))
#endif

/* Four columns are interleaved, a vector of each at a time, in the order in which `correlate` reads them. */
#define LANES (HELIUM ? 4 / PARTS : 1)
static number atoms[COLUMNS / 4][ROWS / LANES][4][LANES];
static number gram[COLUMNS][COLUMNS]; /* gram[p] is column p */
static number first[COLUMNS];         /* the correlations of y */
static number current[COLUMNS];       /* those of the residual */
static number factor[MOST][MOST];     /* Cholesky factor, below its diagonal */

void peer_load(ARRAY(const void, given_atoms), ARRAY(const void, given_gram)) {
    const number *atom = given_atoms, *product = given_gram;
    for (int32_t n = 0; n < COLUMNS; n++) {
        for (int32_t m = 0; m < ROWS; m++) atoms[n / 4][m / LANES][n % 4][m % LANES] = *atom++;
        for (int32_t p = 0; p < COLUMNS; p++) gram[n][p] = *product++;
    }
}

#if HELIUM
#include "omp-helium.h"
#else
static void correlate(const number *y) {
    for (int32_t n = 0; n < COLUMNS; n += 4) {
        number a = {0}, b = a, c = a, d = a;
        const number *atom = atoms[n / 4][0][0];
        for (int32_t m = 0; m < ROWS; m++, atom += 4) {
            const number v = y[m];
            ADD_CONJUGATE(a, atom[0], v);
            ADD_CONJUGATE(b, atom[1], v);
            ADD_CONJUGATE(c, atom[2], v);
            ADD_CONJUGATE(d, atom[3], v);
        }
        first[n] = a, first[n + 1] = b, first[n + 2] = c, first[n + 3] = d;
    }
}

static int32_t largest(const number *values) {
    int32_t best = 0;
    float most = 0;
    for (int32_t n = 0; n < COLUMNS; n++) {
        const float energy = ENERGY(values[n]);
        if (__builtin_expect(energy > most, 0)) most = energy, best = n;
    }
    return best;
}

/* current = from - the first `width` of these columns times their weights. */
INLINE void subtract(const number *from, const int32_t *index, const number *weights, const int32_t width) {
    const number *column[4];
    number weight[4];
    for (int32_t j = 0; j < width; j++) column[j] = gram[index[j]], weight[j] = weights[j];
    for (int32_t n = 0; n < COLUMNS; n++) {
        number sum = from[n];
        for (int32_t j = 0; j < width; j++) SUBTRACT(sum, column[j][n], weight[j]);
        current[n] = sum;
    }
}
#endif

static void update(const int32_t *index, const number *weights, int32_t count) {
    const number *from = first;
    for (; count >= 4; count -= 4, index += 4, weights += 4, from = current) subtract(from, index, weights, 4);
    if (count == 3) subtract(from, index, weights, 3);
    if (count == 2) subtract(from, index, weights, 2);
    if (count == 1) subtract(from, index, weights, 1);
}

void peer_solve(ARRAY(const void, y), int32_t count, ARRAY(void, solution)) {
    int32_t index[MOST];
    float inverse[MOST]; /* of the factor's diagonal */
    number forward[MOST], weights[MOST];
    number *x = solution;

    correlate(y);
    for (int32_t k = 0; k < count; k++) {
        const int32_t p = index[k] = largest(k == 0 ? first : current);
        number projection = first[p];
        float rest = 1;
        for (int32_t i = 0; i < k; i++) {
            number sum = gram[index[i]][p];
            for (int32_t j = 0; j < i; j++) SUBTRACT(sum, factor[k][j], CONJUGATE(factor[i][j]));
            factor[k][i] = sum = SCALED(sum, inverse[i]);
            rest -= ENERGY(sum);
            SUBTRACT(projection, sum, forward[i]);
        }
        inverse[k] = inverse_root(rest);
        forward[k] = SCALED(projection, inverse[k]);
        for (int32_t i = k; i >= 0; i--) {
            number sum = forward[i];
            for (int32_t j = i + 1; j <= k; j++) SUBTRACT(sum, CONJUGATE(factor[j][i]), weights[j]);
            weights[i] = SCALED(sum, inverse[i]);
        }
        if (k + 1 < count) update(index, weights, k + 1);
    }
    for (int32_t n = 0; n < PARTS * COLUMNS; n++) ((float *)solution)[n] = 0;
    for (int32_t k = 0; k < count; k++) x[index[k]] = weights[k];
}
