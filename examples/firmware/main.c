/* Finds three spikes among 64 positions from 24 measurements, taken with the signs in sensing.csv. */
#include "board.h"
#include "spikes.h"

/* As an ADC gave them: spikes of 900, -400 and 250 counts at 5, 21 and 50, and noise of 2 counts. */
static const int16_t y[SPIKES_ROWS] = {
    -244, 1047, 749, -1548, -250, 250, -251, 747, 1552, -1548, 1053, 253, 1048,
    747, 1552, -1052, 1552, 249, 1049, 252, -1550, 248, 1549, 251,
};
static const uint32_t sigma_q8 = 2 * 256;

static spikes_state solver;
static int16_t x[SPIKES_COLUMNS];

/* Only this conversion uses floats. The solver does not. */
static int32_t in_counts(int n) {
    static const float column_scales[SPIKES_COLUMNS] = SPIKES_COLUMN_SCALES;
    const int exponent = spikes_exponent(&solver);
    const float unit = exponent < 0 ? 1.0f / (float)(1L << -exponent) : (float)(1L << exponent);
    const float value = (float)x[n] * unit * column_scales[n];
    return (int32_t)(value + (value < 0 ? -0.5f : 0.5f));
}

int main(void) {
    spikes_init(&solver);
    const int status = spikes_solve(&solver, y, sigma_q8, x);
    for (int n = 0; n < SPIKES_COLUMNS; n++) {
        if (x[n] == 0) continue;
        print("x[");
        print_integer(n);
        print("] = ");
        print_integer(in_counts(n));
        print("\n");
    }
    return status;
}
