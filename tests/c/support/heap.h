/* Replaces malloc for the whole process, the C library included, to count and to fail requests. */
#ifndef HEAP_H
#define HEAP_H

#include <stdatomic.h>

/* Requests so far, and blocks that have not been freed. */
extern atomic_long heap_requests, heap_blocks;

/* Requests fail while heap_requests, counting them, is within these bounds. */
extern atomic_long heap_fails_from, heap_fails_to;

#endif
