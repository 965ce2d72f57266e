/* What the tests of the drop-ins share, in the common subset of C and C++. */
#ifndef CHECK_H
#define CHECK_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition) check(!!(condition), __FILE__, __LINE__, #condition)

static uint64_t random_state = 1;

static inline void check(int holds, const char *file, int line, const char *condition) {
    if (holds) return;
    fprintf(stderr, "%s:%d: %s\n", file, line, condition);
    exit(1);
}

/* The same numbers on every platform. */
static inline int random_below(int bound) {
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return (int)((random_state >> 33) % (uint64_t)bound);
}

#endif
