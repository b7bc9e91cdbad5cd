// RK4 with the equations inlined. A lag is a whole number of steps, and its midpoints are cubic Hermite interpolants.
// With VECTORS defined, that many 128-bit vectors go through each stage together, so that one's arithmetic fills the
// latency of another's.
#include <string.h>

#include "driver.h"

// The lagged states at every half step, moved on by the lag.
static real past[LAGS ? SHIFT + 2 * STEPS : 1][VECTORS][LAGS + !LAGS];
#define PAST(at) past[LAGS ? (at) : 0][v]

static int run(const double *values, double *answers) {
    real x[VECTORS][N], y[VECTORS][N], sum[VECTORS][N], slope[VECTORS][N], c[VECTORS][CONSTANTS], k[N];
    EACH(v, VECTORS) {
        real p;
        memcpy(&p, values + v * WIDTH, sizeof p);
        setup(&p, c[v]);
        EACH(i, N) x[v][i] = REAL(INITIAL[i]);
        EACH(at, SHIFT + 1) EACH(j, LAGS) PAST(at)[j] = x[v][LAGGED[j]];
    }
    EACH(step, STEPS) {
        EACH(v, VECTORS) {
            rates(x[v], PAST(2 * step), c[v], k);
            EACH(i, N) sum[v][i] = k[i], y[v][i] = x[v][i] + H / 2 * k[i];
            EACH(j, LAGS) {
                const int i = LAGGED[j], at = SHIFT + 2 * step;
                PAST(at)[j] = x[v][i];
                if (step > 0) PAST(at - 1)[j] = 0.5 * (PAST(at - 2)[j] + x[v][i]) + H / 8 * (slope[v][i] - k[i]);
                slope[v][i] = k[i];
            }
        }
        EACH(v, VECTORS) {
            rates(y[v], PAST(2 * step + 1), c[v], k);
            EACH(i, N) sum[v][i] += 2.0 * k[i], y[v][i] = x[v][i] + H / 2 * k[i];
        }
        EACH(v, VECTORS) {
            rates(y[v], PAST(2 * step + 1), c[v], k);
            EACH(i, N) sum[v][i] += 2.0 * k[i], y[v][i] = x[v][i] + H * k[i];
        }
        EACH(v, VECTORS) {
            rates(y[v], PAST(2 * step + 2), c[v], k);
            EACH(i, N) x[v][i] += H / 6 * (sum[v][i] + k[i]);
        }
    }
    EACH(v, VECTORS) {
        real results[STATES + 1];
        double lanes[STATES + 1][WIDTH];
        EACH(i, STATES) results[i] = x[v][i];
        objective(x[v], c[v], results + STATES);
        memcpy(lanes, results, sizeof results);
        EACH(lane, WIDTH) EACH(i, STATES + 1) *answers++ = lanes[i][lane];
    }
    return 0;
}

int main(int count, char **arguments) { return count != 2 || drive(atoi(arguments[1]), STATES + 1, run); }
