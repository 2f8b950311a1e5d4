/* Solve one random triplet, and print the seconds, the largest peak memory of a process in bytes,
   and the restricted singular values.

   contender ours|explicit|serial ORDER BLOCK PROCESS_ROWS PROCESS_COLUMNS */
#define _XOPEN_SOURCE 700
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

#include <rsvdlapack_scalapack.h>

void Cblacs_get(int context, int what, int *value);
void Cblacs_gridinit(int *context, const char *order, int rows, int columns);
void Cblacs_gridinfo(int context, int *rows, int *columns, int *row, int *column);
void Cblacs_barrier(int context, const char *scope);
void Cdgamx2d(int context, const char *scope, const char *top, int m, int n, double *a, int lda,
              int *rows, int *columns, int ldi, int row, int column);
void Cblacs_exit(int go_on);
int numroc_(const int *n, const int *block, const int *process, const int *source, const int *count);
#define MATRIX double *, const int *, const int *, const int *
void pdgesv_(const int *n, const int *nrhs, MATRIX, int *pivots, MATRIX, int *info);
void pdgemm_(const char *, const char *, const int *m, const int *n, const int *k,
             const double *alpha, MATRIX, MATRIX, const double *beta, MATRIX);
void pdgesvd_(const char *, const char *, const int *m, const int *n, MATRIX, double *s, MATRIX,
              MATRIX, double *work, const int *lwork, int *info, size_t, size_t);

static const int zero = 0, one = 1;
static int n, block, context = -1, grid[2], place[2], own[2], desc[9];
static double *a, *b, *c, *sigma;

static void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count + 1, size);
    if (!memory)
        abort();
    return memory;
}

static double *new_matrix(void)
{
    return allocate((size_t)own[0] * own[1], sizeof(double));
}

/* A number in (0, 1) that depends on its key alone, by the mixing function of SplitMix64. */
static double uniform(uint64_t key)
{
    key *= 0x9e3779b97f4a7c15u;
    key = (key ^ key >> 30) * 0xbf58476d1ce4e5b9u;
    key = (key ^ key >> 27) * 0x94d049bb133111ebu;
    return ldexp((double)((key ^ key >> 31) >> 12) + 0.5, -52);
}

static uint64_t global_line(int side, int line)
{
    return ((uint64_t)(line / block) * grid[side] + place[side]) * block + line % block;
}

/* The same matrix on every grid. */
static double *gaussian(uint64_t which)
{
    double *x = new_matrix();
    for (int j = 0; j < own[1]; j++)
        for (int i = 0; i < own[0]; i++) {
            uint64_t key = 2 * ((which * n + global_line(1, j)) * n + global_line(0, i)) + 1;
            x[i + (size_t)own[0] * j] = sqrt(-2 * log(uniform(key))) * cos(2 * M_PI * uniform(key + 1));
        }
    return x;
}

static int solve_ours(int distributed)
{
    double *p = new_matrix(), *q = new_matrix(), *u = new_matrix(), *v = new_matrix();
    double *triplets = allocate(3 * (size_t)n, sizeof(double)), etamax, size, *work = &size;
    int blocks[18], ncycle, info = 0;
    for (int lwork = -1; info == 0; lwork = (int)size, work = allocate(lwork, sizeof(double))) {
        if (distributed)
            info = rsvd_pdggrsvd('P', 'Q', 'U', 'V', 'F', 'B', 'A', n, n, n, n, a, 1, 1, desc,
                                 b, 1, 1, desc, c, 1, 1, desc, -1, -1, -1, 0, 0, blocks, sigma,
                                 triplets, triplets + n, triplets + 2 * n, p, 1, 1, desc, q, 1, 1, desc,
                                 u, 1, 1, desc, v, 1, 1, desc, &ncycle, &etamax, work, lwork);
        else
            info = rsvd_dggrsvd('P', 'Q', 'U', 'V', 'F', 'B', 'A', n, n, n, n, a, n, b, n, c, n,
                                -1, -1, -1, 0, 0, blocks, sigma, triplets, triplets + n,
                                triplets + 2 * n, p, n, q, n, u, n, v, n, &ncycle, &etamax, work, lwork);
        if (lwork > 0)
            break;
    }
    return info;
}

/* The SVD of C inv(A) B with both sets of vectors, which take the places of B and C. */
static int solve_explicit(void)
{
    const double unit = 1, nothing = 0;
    double size, *s = allocate(n, sizeof(double));
    int info, lwork = -1, *pivots = allocate(own[0] + block, sizeof(int));
    pdgesv_(&n, &n, a, &one, &one, desc, pivots, b, &one, &one, desc, &info);
    if (info != 0)
        return info;
    pdgemm_("N", "N", &n, &n, &n, &unit, c, &one, &one, desc, b, &one, &one, desc, &nothing,
            a, &one, &one, desc);
    pdgesvd_("V", "V", &n, &n, a, &one, &one, desc, s, b, &one, &one, desc, c, &one, &one, desc,
             &size, &lwork, &info, 1, 1);
    lwork = (int)size;
    pdgesvd_("V", "V", &n, &n, a, &one, &one, desc, s, b, &one, &one, desc, c, &one, &one, desc,
             allocate(lwork, sizeof(double)), &lwork, &info, 1, 1);
    for (int i = 0; i < n; i++)
        sigma[i] = 1 / s[n - 1 - i];
    return info;
}

static double now(void)
{
    struct timespec time;
    if (context >= 0)
        Cblacs_barrier(context, "A");
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double peak_memory(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    double bytes = 1024 * (double)usage.ru_maxrss; /* Linux counts in KiB. */
    if (context >= 0)
        Cdgamx2d(context, "A", " ", 1, 1, &bytes, 1, NULL, NULL, -1, -1, -1);
    return bytes;
}

int main(int count, char **arguments)
{
    if (count != 6)
        return EXIT_FAILURE;
    const int distributed = strcmp(arguments[1], "serial") != 0;
    n = atoi(arguments[2]);
    block = atoi(arguments[3]);
    for (int side = 0; side < 2; side++)
        grid[side] = distributed ? atoi(arguments[4 + side]) : 1;
    if (distributed) {
        Cblacs_get(-1, 0, &context);
        Cblacs_gridinit(&context, "R", grid[0], grid[1]);
        Cblacs_gridinfo(context, &grid[0], &grid[1], &place[0], &place[1]);
    }
    for (int side = 0; side < 2; side++)
        own[side] = numroc_(&n, &block, &place[side], &zero, &grid[side]);
    memcpy(desc, (int[9]){1, context, n, n, block, block, 0, 0, own[0]}, sizeof desc);
    a = gaussian(0);
    b = gaussian(1);
    c = gaussian(2);
    sigma = allocate(n, sizeof(double));

    const double start = now();
    const int info = strcmp(arguments[1], "explicit") == 0 ? solve_explicit() : solve_ours(distributed);
    const double seconds = now() - start, bytes = peak_memory();
    if (place[0] == 0 && place[1] == 0) {
        printf("%g %g\n", seconds, bytes);
        for (int i = 0; i < n; i++)
            printf("%.17g\n", sigma[i]);
    }
    if (distributed)
        Cblacs_exit(0);
    return info == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
