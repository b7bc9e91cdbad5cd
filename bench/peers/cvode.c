// CVODE's BDF method with a dense factorisation and the exact Jacobian. One solver serves every row.
// Arguments: rows, rtol, and an absolute tolerance for each state. Written for SUNDIALS 6.
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include "driver.h"

static void *solver;
static N_Vector state;
static double c[CONSTANTS + 1];

static int field(double t, N_Vector x, N_Vector out, void *unused) {
    rates(NV_DATA_S(x), &t, c, NV_DATA_S(out));
    return 0;
}

static int derivative(double t, N_Vector x, N_Vector f, SUNMatrix out, void *unused, N_Vector a, N_Vector b, N_Vector d) {
    jacobian(NV_DATA_S(x), &t, c, SM_DATA_D(out));
    return 0;
}

static int run(const double *value, double *answers) {
    double t;
    long steps;
    setup(value, c);
    EACH(i, N) NV_Ith_S(state, i) = INITIAL[i];
    CVodeReInit(solver, 0, state);
    if (CVode(solver, SPAN, state, &t, CV_NORMAL) < 0) fail("CVODE gave up");
    EACH(i, N) answers[i] = NV_Ith_S(state, i);
    CVodeGetNumSteps(solver, &steps);
    return steps;
}

int main(int count, char **arguments) {
    SUNContext context;
    if (count != 3 + N || SUNContext_Create(NULL, &context)) return 1;
    state = N_VNew_Serial(N, context);
    N_Vector absolute = N_VClone(state);
    EACH(i, N) NV_Ith_S(state, i) = INITIAL[i], NV_Ith_S(absolute, i) = atof(arguments[3 + i]);
    SUNMatrix matrix = SUNDenseMatrix(N, N, context);
    solver = CVodeCreate(CV_BDF, context);
    CVodeInit(solver, field, 0, state);
    CVodeSVtolerances(solver, atof(arguments[2]), absolute);
    CVodeSetLinearSolver(solver, SUNLinSol_Dense(state, matrix, context), matrix);
    CVodeSetJacFn(solver, derivative);
    CVodeSetMaxNumSteps(solver, 1000000);
    return drive(atoi(arguments[1]), N, run);
}
