/* Calls DGGSVD3 on one pair after another. At small orders, a call from Python would cost more than the routine. */

#include <stddef.h>

#define SIX(type) type, type, type, type, type, type
typedef void routine_t(SIX(void *), SIX(void *), SIX(void *), SIX(void *), size_t, size_t, size_t);

/* x holds the 24 arguments, of which A and B are each the first of `count` matrices. */
void repeat(routine_t *routine, void **x, size_t count, size_t size_a, size_t size_b)
{
    double *a = x[8], *b = x[10];
    for (size_t i = 0; i < count; i++)
        routine(x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7], a + i * size_a, x[9], b + i * size_b, x[11], x[12],
                x[13], x[14], x[15], x[16], x[17], x[18], x[19], x[20], x[21], x[22], x[23], 1, 1, 1);
}
