#include "heap.h"

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>

#ifdef __SANITIZE_ADDRESS__
#define REAL(name) __interceptor_##name
#else
#define REAL(name) __libc_##name
#endif

/* The loader allocates before the sanitizer is ready. */
#define EARLY __attribute__((no_sanitize("address", "undefined")))

void *REAL(malloc)(size_t bytes);
void *REAL(calloc)(size_t count, size_t bytes);
void *REAL(realloc)(void *block, size_t bytes);
void *REAL(memalign)(size_t alignment, size_t bytes);
void REAL(free)(void *block);

atomic_long heap_requests, heap_blocks, heap_fails_from, heap_fails_to;

EARLY static bool granted(void) {
    const long request = ++heap_requests;
    if (request < heap_fails_from || request > heap_fails_to) return true;
    errno = ENOMEM;
    return false;
}

EARLY static void *counted(void *block) {
    heap_blocks += block != NULL;
    return block;
}

EARLY void *malloc(size_t bytes) { return granted() ? counted(REAL(malloc)(bytes)) : NULL; }

EARLY void *calloc(size_t count, size_t bytes) {
    return granted() ? counted(REAL(calloc)(count, bytes)) : NULL;
}

EARLY void *realloc(void *block, size_t bytes) {
    if (!block) return malloc(bytes);
    return granted() ? REAL(realloc)(block, bytes) : NULL;
}

EARLY void *aligned_alloc(size_t alignment, size_t bytes) {
    return granted() ? counted(REAL(memalign)(alignment, bytes)) : NULL;
}

EARLY int posix_memalign(void **block, size_t alignment, size_t bytes) {
    *block = aligned_alloc(alignment, bytes);
    return *block ? 0 : ENOMEM;
}

EARLY void free(void *block) {
    heap_blocks -= block != NULL;
    REAL(free)(block);
}
