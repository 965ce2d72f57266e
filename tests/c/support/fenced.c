#include "fenced.h"

#include <stdlib.h>

#include "check.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, bytes)
#define ASAN_UNPOISON_MEMORY_REGION(start, bytes)
#endif

#ifdef _WIN32
#include <windows.h>

enum { READ_ONLY = PAGE_READONLY, WRITABLE = PAGE_READWRITE };

static size_t page(void) { return 4096; }
static void *map(size_t bytes) {
    return VirtualAlloc(NULL, bytes, MEM_COMMIT | MEM_RESERVE, PAGE_NOACCESS);
}
static bool unmap(const fenced *buffer) { return VirtualFree(buffer->mapping, 0, MEM_RELEASE); }

static bool allow(void *start, size_t bytes, int access) {
    DWORD before;
    return VirtualProtect(start, bytes, access, &before);
}
#else
#include <sys/mman.h>
#include <unistd.h>

enum { READ_ONLY = PROT_READ, WRITABLE = PROT_READ | PROT_WRITE };

static size_t page(void) { return (size_t)sysconf(_SC_PAGESIZE); }

static void *map(size_t bytes) {
    void *start = mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return start == MAP_FAILED ? NULL : start;
}

static bool unmap(const fenced *buffer) { return munmap(buffer->mapping, buffer->mapped) == 0; }
static bool allow(void *start, size_t bytes, int access) {
    return mprotect(start, bytes, access) == 0;
}
#endif

static void protect(const fenced *buffer, int access) {
    /* qemu refuses a length of 0. */
    if (buffer->bytes == 0) return;
    CHECK(allow(buffer->mapping + page(), buffer->mapped - 2 * page(), access));
}

fenced fenced_new(size_t bytes, bool low) {
    /* Some emulators read more of an operand than a CPU does, and need slack before the upper
     * fence. */
    const size_t slack = getenv("HUNGARIAN_TEST_SLACK") ? 16 : 0;
    const size_t pages = (bytes + slack + page() - 1) / page();
    fenced buffer = {.bytes = bytes, .mapped = (pages + 2) * page()};
    CHECK(buffer.mapping = map(buffer.mapped));
    protect(&buffer, WRITABLE);
    buffer.data = buffer.mapping + (low ? page() : buffer.mapped - page() - slack - bytes);
    /* The sanitizer can watch the other end too. */
    ASAN_POISON_MEMORY_REGION(buffer.mapping, buffer.mapped);
    ASAN_UNPOISON_MEMORY_REGION(buffer.data, bytes);
    return buffer;
}

void fenced_make_read_only(const fenced *buffer) { protect(buffer, READ_ONLY); }

void fenced_free(const fenced *buffer) {
    ASAN_UNPOISON_MEMORY_REGION(buffer->mapping, buffer->mapped);
    CHECK(unmap(buffer));
}
