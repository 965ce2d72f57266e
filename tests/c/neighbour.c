/* One program with this library and another written in Rust, both linked statically. */
#include "support/trial.h"

size_t neighbour_digits(int64_t number);

int main(void) {
    trial *t = trial_new(&(recipe){.rows = 20, .cols = 30});
    const outcome expected = trial_checked_run(t, NULL);
    CHECK_EQUAL(neighbour_digits(1955), 4);
    CHECK_REPEATS(t, NULL, expected);
    trial_free(t);
    return 0;
}
