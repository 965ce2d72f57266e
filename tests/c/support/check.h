/* Assertions that stay on, and that name the case in hand. */
#ifndef CHECK_H
#define CHECK_H

#include <stdint.h>

#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, "%s", #condition))
#define CHECK_EQUAL(actual, expected)                                                              \
    check_equal(__FILE__, __LINE__, #actual, (int64_t)(actual), (int64_t)(expected))

#ifdef _WIN32
#define CHECK_FORMAT gnu_printf
#else
#define CHECK_FORMAT printf
#endif

/* What a failure or a crash on this thread is reported with. */
extern _Thread_local char case_name[200];

_Noreturn void fail(const char *file, int line, const char *format, ...)
    __attribute__((format(CHECK_FORMAT, 3, 4)));

static inline void check_equal(const char *file, int line, const char *what, int64_t actual,
                               int64_t expected) {
    if (actual != expected)
        fail(file, line, "%s is %lld, not %lld", what, (long long)actual, (long long)expected);
}

#endif
