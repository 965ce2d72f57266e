# Checks of the library inside a host that are too slow, or need too much, for `make test`.
# docs/embedding.md says what they show.

FUZZ_SECONDS ?= 1200
FUZZ_FLAGS ?=
HOST_CFLAGS := -std=c11 -D_GNU_SOURCE -Iinclude
DROP_IN_FILES := include/libhungarian.h $(wildcard include/hungarian/* drop-ins/*/* tests/install/drop-ins/*)
DROP_IN_FLAGS := $(addprefix -I,$(wildcard drop-ins/*)) -Iinclude -isystem /usr/include/superlu \
    -Wall -Wextra -Wpedantic
TIDY_DROP_INS := clang-tidy --quiet --config-file=tests/c/.clang-tidy --checks='clang-diagnostic-*' \
    --header-filter='drop.in'

.PHONY: test-slow fuzz bench-reaction lint-c

# Needs valgrind, gfortran, SuperLU, qemu-user, Wine, and toolchains for ARM64, i686 and MinGW.
test-slow: all
	$(CARGO) test --test host -- --ignored
	tests/install/run --slow

# Needs cargo-fuzz. Stable Rust has the sanitizer, but not the flag for it.
fuzz:
	RUSTC_BOOTSTRAP=1 $(CARGO) fuzz run --debug-assertions --codegen-units 16 $(FUZZ_FLAGS) c_interface -- \
	    -max_total_time=$(FUZZ_SECONDS) -max_len=400 -len_control=0 -timeout=120 \
	    -entropic_scale_per_exec_time=1 -print_final_stats=1

# CASE picks the cases whose names contain it.
bench-reaction: all
	$(CC) $(HOST_CFLAGS) -O2 tests/c/reaction.c \
	    $(filter-out %/heap.c,$(wildcard tests/c/support/*.c)) '$(RELEASE)/libhungarian.a' \
	    -lpthread -ldl -lm -o '$(RELEASE)/reaction'
	'$(RELEASE)/reaction' '$(CASE)'

# Needs clang-format, clang-tidy and SuperLU.
lint-c:
	clang-format --dry-run --Werror tests/c/*.c tests/c/support/*.[ch]
	clang-tidy --quiet --config-file=tests/c/.clang-tidy tests/c/*.c tests/c/support/*.c examples/*.c \
	    -- $(HOST_CFLAGS)
	clang-format --dry-run --Werror --style=file:tests/c/.clang-format $(DROP_IN_FILES)
	$(TIDY_DROP_INS) $(filter %.c,$(DROP_IN_FILES)) -- -std=c99 $(DROP_IN_FLAGS)
	$(TIDY_DROP_INS) $(filter %.cpp,$(DROP_IN_FILES)) -- -std=c++11 $(DROP_IN_FLAGS)
