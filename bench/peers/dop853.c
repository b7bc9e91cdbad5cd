// Dormand and Prince's method of order 8, one row at a time, with the equations inlined and the stages unrolled.
// It gives the final state only, and makes no estimate of the whole run's error. Arguments: rows, rtol, atol.
#include "dop853-tableau.h"
#include "driver.h"

#define UNROLLED _Pragma("GCC unroll 12")

static double rtol, atol_;

static inline __attribute__((always_inline)) double combine(const double *weights, int count, double k[][N], int i) {
    double sum = -0.0;
    UNROLLED EACH(j, count) if (weights[j] != 0) sum += weights[j] * k[j][i];
    return sum;
}

static int run(const double *value, double *answers) {
    double x[N], y[N], k[STAGES][N], c[CONSTANTS], t = 0, h = SPAN / 50;
    int steps = 0;
    setup(value, c);
    EACH(i, N) x[i] = INITIAL[i];
    rates(x, NULL, c, k[0]);
    while (t < SPAN) {
        if (++steps > 100000) fail("too many steps");
        const int is_last = t + 1.01 * h >= SPAN;
        if (is_last) h = SPAN - t;
        UNROLLED for (int s = 1; s < STAGES; s++) {
            EACH(i, N) y[i] = x[i] + h * combine(A[s], s, k, i);
            rates(y, NULL, c, k[s]);
        }
        double fifth = 0, third = 0;
        EACH(i, N) {
            y[i] = x[i] + h * combine(B, STAGES, k, i);
            const double weight = 1 / (atol_ + rtol * (fabs(x[i]) > fabs(y[i]) ? fabs(x[i]) : fabs(y[i])));
            const double e5 = weight * combine(E5, STAGES, k, i), e3 = weight * combine(E3, STAGES, k, i);
            fifth += e5 * e5, third += e3 * e3;
        }
        const double error = h * fifth / sqrt(N * (fifth + 0.01 * third) + 1e-300);
        if (error <= 1) {
            t = is_last ? SPAN : t + h;
            EACH(i, N) x[i] = y[i];
            if (!is_last) rates(x, NULL, c, k[0]);
        }
        const double factor = 0.9 / sqrt(sqrt(sqrt(error)));
        h *= factor > 6 ? 6 : factor > 1.0 / 3 ? factor : 1.0 / 3;
    }
    EACH(i, STATES) answers[i] = x[i];
    objective(x, c, answers + STATES);
    return steps;
}

int main(int count, char **arguments) {
    if (count != 4) return 1;
    rtol = atof(arguments[2]), atol_ = atof(arguments[3]);
    return drive(atoi(arguments[1]), STATES + 1, run);
}
