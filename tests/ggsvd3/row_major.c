/* Decomposes a row-major pair through LAPACKE, and checks U^T A Q = C R and V^T B Q = S R. */

#include <float.h>
#include <lapacke.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { M = 30, P = 25, N = 20 };

/* Counts the entries in which left^T x q differs from diag(d) r. */
static int mismatches(int rows, const double *left, const double *x, const double *q, const double *d, const double *r)
{
    int count = 0;
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < N; j++) {
            double entry = i < N ? -d[i] * r[i * N + j] : 0;
            for (int s = 0; s < rows; s++)
                for (int t = 0; t < N; t++)
                    entry += left[s * rows + i] * x[s * N + t] * q[t * N + j];
            count += !(fabs(entry) < 20 * rows * DBL_EPSILON);
        }
    return count;
}

int main(void)
{
    double a[M * N], b[P * N], r[M * N], rest[P * N], u[M * M], v[P * P], q[N * N], alpha[N], beta[N];
    lapack_int k, l, iwork[N];

    for (int i = 0; i < M * N; i++)
        a[i] = (double)rand() / RAND_MAX - 0.5;
    for (int i = 0; i < P * N; i++)
        b[i] = (double)rand() / RAND_MAX - 0.5;
    memcpy(r, a, sizeof a);
    memcpy(rest, b, sizeof b);

    lapack_int info = LAPACKE_dggsvd3(LAPACK_ROW_MAJOR, 'U', 'V', 'Q', M, N, P, &k, &l, r, N, rest, N, alpha, beta,
                                      u, M, v, P, q, N, iwork);
    if (info != 0 || k != 0 || l != N || mismatches(M, u, a, q, alpha, r) || mismatches(P, v, b, q, beta, r))
        return 1;
    puts("passed");
    return 0;
}
