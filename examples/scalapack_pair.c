/* The generalized SVD of a tall distributed pair from C, on four processes. */
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <rsvdlapack_scalapack.h>

/* ScaLAPACK has no header. */
void Cblacs_get(int context, int what, int *value);
void Cblacs_gridinit(int *context, const char *order, int rows, int columns);
void Cblacs_gridinfo(int context, int *rows, int *columns, int *row, int *column);
void Cblacs_exit(int go_on);

enum { PROCESSES = 4, ROWS_EACH = 500, M = PROCESSES * ROWS_EACH, N = 6 };

int main(void)
{
    int context, rows, columns, row, column;
    Cblacs_get(-1, 0, &context);
    Cblacs_gridinit(&context, "R", PROCESSES, 1);
    Cblacs_gridinfo(context, &rows, &columns, &row, &column);

    /* Each process has one block of rows, and the first has all of the small X. */
    const rsvd_int tall[9] = {1, context, M, N, ROWS_EACH, N, 0, 0, ROWS_EACH};
    const rsvd_int small[9] = {1, context, N, N, N, N, 0, 0, N};
    static double a[ROWS_EACH * N], b[ROWS_EACH * N], u[ROWS_EACH * N], v[ROWS_EACH * N], x[N * N];

    /* The columns of B are orthogonal, and column j of A is N - j times that of B. */
    for (int j = 0; j < N; j++)
        for (int i = 0; i < ROWS_EACH; i++) {
            double angle = acos(-1) * (row * ROWS_EACH + i + 0.5) / M;
            b[i + ROWS_EACH * j] = cos(j * angle) * pow(1000, j);
            a[i + ROWS_EACH * j] = (N - j) * b[i + ROWS_EACH * j];
        }

    /* The first pass asks for the size of the workspace. PREP = 'B' balances. */
    double sigma[N], alpha[N], beta[N], etamax, resid, size, *work = &size;
    rsvd_int k, l, ncycle, lwork = -1;
    for (int pass = 1; pass <= 2; pass++) {
        rsvd_int info = rsvd_pdggqsvd('S', 'S', 'S', 'B', 'A', M, N, M, a, 1, 1, tall, b, 1, 1, tall,
                                      -1, -1, 0, 0, &k, &l, sigma, alpha, beta,
                                      u, 1, 1, tall, v, 1, 1, tall, x, 1, 1, small,
                                      &ncycle, &etamax, &resid, work, lwork);
        if (info != RSVD_SUCCESS) {
            fprintf(stderr, "rsvd_pdggqsvd returned %d\n", (int)info);
            return EXIT_FAILURE;
        }
        if (pass == 1) {
            lwork = (rsvd_int)size;
            work = (double *)malloc((size_t)lwork * sizeof *work);
            if (!work)
                return EXIT_FAILURE;
        }
    }
    free(work);
    Cblacs_exit(0);

    for (int j = 0; j < N; j++)
        if (!(fabs(sigma[j] / (N - j) - 1) < 20 * N * DBL_EPSILON))
            return EXIT_FAILURE;
    if (row == 0)
        printf("passed, with a residual of %.1e\n", resid);
    return EXIT_SUCCESS;
}
