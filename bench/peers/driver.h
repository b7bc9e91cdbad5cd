// What the C peers share. A program reads the varied values as raw doubles, and writes its seconds, its iterations
// and then its answers the same way. MODEL names the generated header.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#ifdef VECTORS
typedef double real __attribute__((vector_size(16)));
#define WIDTH 2
#define REAL(value) ((real){value, value})
#else
typedef double real;
#define VECTORS 1
#define WIDTH 1
#define REAL(value) (value)
#endif

#include MODEL

#define EACH(i, count) for (int i = 0; i < (count); i++)
#define ROWS_AT_ONCE (VECTORS * WIDTH)

static const double H = SPAN / STEPS;

static void fail(const char *why) {
    fputs(why, stderr);
    exit(1);
}

static double now(void) {
    struct timespec time;
    clock_gettime(getenv("ECOSWEEP_BENCH_CPU_TIME") ? CLOCK_PROCESS_CPUTIME_ID : CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

// `run` does ROWS_AT_ONCE rows of `width` answers each, and returns its iterations.
static int drive(int rows, int width, int run(const double *values, double *answers)) {
    double *values = calloc(rows + ROWS_AT_ONCE, sizeof(double));
    double *output = calloc(2 + (size_t)(rows + ROWS_AT_ONCE) * width, sizeof(double));
    if (!values || !output || fread(values, sizeof(double), rows, stdin) != (size_t)rows) return 1;
    run(values, output + 2); // Untimed, to fill the caches and map the pages.
    const double began = now();
    for (int row = 0; row < rows; row += ROWS_AT_ONCE) output[1] += run(values + row, output + 2 + row * width);
    output[0] = now() - began;
    fwrite(output, sizeof(double), 2 + (size_t)rows * width, stdout);
    return 0;
}
