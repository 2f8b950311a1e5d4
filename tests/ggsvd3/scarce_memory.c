/* Preloaded, this grants the replacement a number of large allocations, and refuses it all later ones. */

#define _GNU_SOURCE
#include <dlfcn.h>
#include <stddef.h>
#include <string.h>

void *__libc_malloc(size_t size);

int granted = 0, refused = 0;

void *malloc(size_t size)
{
    Dl_info caller;
    if (size >= 4096 && dladdr(__builtin_return_address(0), &caller) &&
        strstr(caller.dli_fname, "librsvdlapack_ggsvd3") && granted-- <= 0) {
        refused++;
        return NULL;
    }
    return __libc_malloc(size);
}
