// sweep.ts in C. TOLERANCE is defined when it is compiled.
#include "driver.h"

static const int MOST_PASSES = 500;

static double xs[STEPS + 1][N], ls[STEPS + 1][N], us[STEPS + 1][M], c[CONSTANTS];

static void forward(void) {
    double x[N], y[N], u[M], k1[N], k2[N], k3[N], k4[N];
    EACH(i, N) x[i] = xs[0][i] = INITIAL[i];
    EACH(k, STEPS) {
        EACH(j, M) u[j] = 0.5 * (us[k][j] + us[k + 1][j]);
        rates(x, us[k], NULL, c, k1);
        EACH(i, N) y[i] = x[i] + H / 2 * k1[i];
        rates(y, u, NULL, c, k2);
        EACH(i, N) y[i] = x[i] + H / 2 * k2[i];
        rates(y, u, NULL, c, k3);
        EACH(i, N) y[i] = x[i] + H * k3[i];
        rates(y, us[k + 1], NULL, c, k4);
        EACH(i, N) xs[k + 1][i] = x[i] += H / 6 * (k1[i] + 2 * (k2[i] + k3[i]) + k4[i]);
    }
}

static void backward(void) {
    double l[N], x[N], y[N], u[M], k1[N], k2[N], k3[N], k4[N];
    transversality(xs[STEPS], c, l);
    EACH(i, N) ls[STEPS][i] = l[i];
    for (int k = STEPS; k > 0; k--) {
        EACH(i, N) x[i] = 0.5 * (xs[k][i] + xs[k - 1][i]);
        EACH(j, M) u[j] = 0.5 * (us[k][j] + us[k - 1][j]);
        adjoint(xs[k], us[k], l, c, k1);
        EACH(i, N) y[i] = l[i] + H / 2 * k1[i];
        adjoint(x, u, y, c, k2);
        EACH(i, N) y[i] = l[i] + H / 2 * k2[i];
        adjoint(x, u, y, c, k3);
        EACH(i, N) y[i] = l[i] + H * k3[i];
        adjoint(xs[k - 1], us[k - 1], y, c, k4);
        EACH(i, N) ls[k - 1][i] = l[i] += H / 6 * (k1[i] + 2 * (k2[i] + k3[i]) + k4[i]);
    }
}

// Returns whether the controls have settled.
static int relax(void) {
    double wanted[M], change[M] = {0}, size[M] = {0};
    EACH(k, STEPS + 1) {
        control(xs[k], us[k], ls[k], c, wanted);
        EACH(j, M) {
            const double clipped = wanted[j] < LOWER[j] ? LOWER[j] : wanted[j] > UPPER[j] ? UPPER[j] : wanted[j];
            const double move = 0.5 * (clipped - us[k][j]);
            us[k][j] += move;
            change[j] += fabs(move);
            size[j] += fabs(us[k][j]);
        }
    }
    EACH(j, M) if (isnan(change[j])) fail("overflows");
    EACH(j, M) if (change[j] > TOLERANCE * size[j]) return 0;
    return 1;
}

static double objective(void) {
    double sum = 0, value;
    EACH(k, STEPS + 1) {
        running(xs[k], us[k], c, &value);
        sum += (k == 0 || k == STEPS ? 1 : 2 + 2 * (k % 2)) * value;
    }
    terminal(xs[STEPS], c, &value);
    return sum * H / 3 + value;
}

static int run(const double *value, double *answer) {
    setup(value, c);
    EACH(k, STEPS + 1) EACH(j, M) us[k][j] = IDLE[j];
    int passes = 0;
    do {
        if (passes++ == MOST_PASSES) fail("does not converge");
        forward();
        backward();
    } while (!relax());
    *answer = objective();
    return passes;
}

int main(int count, char **arguments) { return count != 2 || drive(atoi(arguments[1]), 1, run); }
