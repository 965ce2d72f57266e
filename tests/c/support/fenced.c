#include "fenced.h"

#include <sys/mman.h>
#include <unistd.h>

#include "check.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, bytes)
#define ASAN_UNPOISON_MEMORY_REGION(start, bytes)
#endif

static size_t page(void) { return (size_t)sysconf(_SC_PAGESIZE); }

static void protect(const fenced *buffer, int access) {
    /* qemu refuses a length of 0. */
    if (buffer->bytes == 0) return;
    CHECK(mprotect(buffer->mapping + page(), buffer->mapped - 2 * page(), access) == 0);
}

fenced fenced_new(size_t bytes, bool low) {
    fenced buffer = {.bytes = bytes, .mapped = ((bytes + page() - 1) / page() + 2) * page()};
    buffer.mapping =
        mmap(NULL, buffer.mapped, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    CHECK(buffer.mapping != MAP_FAILED);
    protect(&buffer, PROT_READ | PROT_WRITE);
    buffer.data = buffer.mapping + (low ? page() : buffer.mapped - page() - bytes);
    /* The sanitizer can watch the other end too. */
    ASAN_POISON_MEMORY_REGION(buffer.mapping, buffer.mapped);
    ASAN_UNPOISON_MEMORY_REGION(buffer.data, bytes);
    return buffer;
}

void fenced_make_read_only(const fenced *buffer) { protect(buffer, PROT_READ); }

void fenced_free(const fenced *buffer) {
    ASAN_UNPOISON_MEMORY_REGION(buffer->mapping, buffer->mapped);
    CHECK(munmap(buffer->mapping, buffer->mapped) == 0);
}
