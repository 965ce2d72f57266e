#include "check.h"

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* A hang becomes a failure. No test comes near this, even under emulation. */
enum { PATIENCE_SECONDS = 1800 };

_Thread_local char case_name[200];

void fail(const char *file, int line, const char *format, ...) {
    char reason[300];
    va_list values;
    va_start(values, format);
    vsnprintf(reason, sizeof reason, format, values);
    va_end(values);
    fprintf(stderr, "%s:%d: %s\n  in: %s\n", file, line, reason, case_name);
    _exit(1);
}

static void name_the_case(int number) {
    if (write(STDERR_FILENO, case_name, strlen(case_name)) < 0) _exit(1);
    raise(number);
}

__attribute__((constructor)) static void watch_for_crashes(void) {
#ifdef _WIN32
    static const int fatal[] = {SIGABRT, SIGFPE, SIGILL, SIGSEGV};
    for (int i = 0; i < LENGTH(fatal); i++) signal(fatal[i], name_the_case);
#else
    static const int fatal[] = {SIGALRM, SIGABRT, SIGFPE, SIGILL, SIGBUS, SIGSEGV};
    const struct sigaction once = {.sa_handler = name_the_case, .sa_flags = SA_RESETHAND};
    for (int i = 0; i < LENGTH(fatal); i++) sigaction(fatal[i], &once, NULL);
    alarm(PATIENCE_SECONDS);
#endif
}
