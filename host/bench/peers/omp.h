/* The float32 peer of the batch solvers. Arrays are passed as untyped words, and hold floats. */
#include <stdint.h>

void omp_load(const void *atoms, const void *gram);
void omp_solve(const void *y, int32_t count, void *x);
