/* Buffers between two pages that cannot be touched, so that a stray access is a crash. */
#ifndef FENCED_H
#define FENCED_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    void *data;
    size_t bytes;
    char *mapping;
    size_t mapped;
} fenced;

/* Zeroed bytes that end at the upper fence, or with `low` start at the lower one. */
fenced fenced_new(size_t bytes, bool low);
void fenced_make_read_only(const fenced *buffer);
void fenced_free(const fenced *buffer);

#endif
