CARGO ?= cargo
PYTHON ?= python3
CARGO_TARGET_DIR ?= target
RELEASE := $(CARGO_TARGET_DIR)/$(if $(CARGO_BUILD_TARGET),$(CARGO_BUILD_TARGET)/)release
LINKED := $(RELEASE)/linked

.PHONY: all demo test test-cargo test-install header

all:
	$(CARGO) build --release
	CC='$(CC)' AR='$(AR)' CFLAGS='$(CFLAGS)' LDFLAGS='$(LDFLAGS)' packaging/link.sh '$(RELEASE)' '$(LINKED)'

demo: all
	$(CC) $(CFLAGS) -Iinclude examples/demo.c -o '$(RELEASE)/demo' \
	    -L'$(RELEASE)' -lhungarian -lm -Wl,-rpath,"$$(cd '$(RELEASE)' && pwd)"
	@'$(RELEASE)/demo'

# The two halves run side by side, so that each uses the core that the other leaves idle.
test: all
	$(MAKE) --no-print-directory -j2 --old-file=all test-cargo test-install

# Without make's flags, cargo picks its own number of jobs.
test-cargo:
	MAKEFLAGS= $(CARGO) test

# Installs into a temporary prefix and uses it from every language. CASES may name some of the tests.
test-install: all
	tests/install/run $(CASES)

# build.rs may write only under OUT_DIR, so the committed header is a copy from there.
header:
	messages=$$($(CARGO) check --lib --features header --message-format=json-render-diagnostics) && \
	cp "$$(printf '%s\n' "$$messages" | \
	    sed -n '/HUNGARIAN_TARGET/s/.*"out_dir":"\([^"]*\)".*/\1/p')/hungarian.h" include/hungarian.h

# Installing: see docs/install.md.

PREFIX ?= /usr/local
LIBDIR ?= lib
INCLUDEDIR ?= include
LDCONFIG ?= ldconfig

INSTALL_SH = DESTDIR='$(DESTDIR)' PREFIX='$(HOME_EXPANDED_PREFIX)' LIBDIR='$(LIBDIR)' \
    INCLUDEDIR='$(INCLUDEDIR)' packaging/install.sh
# Some shells leave the tilde of PREFIX=~/.local alone.
HOME_EXPANDED_PREFIX = $(patsubst ~/%,$(HOME)/%,$(PREFIX))
REFRESH_LOADER = if [ -z '$(DESTDIR)' ] && [ "$$(id -u) $$(uname)" = '0 Linux' ]; then $(LDCONFIG) || :; fi

.PHONY: install uninstall dist wheel

# Under sudo nothing is built: root may have no Rust, and would leave its files in target/.
install: $(if $(SUDO_USER),,$(if $(shell command -v $(CARGO)),all))
	$(INSTALL_SH) install '$(LINKED)'
	@$(REFRESH_LOADER)

uninstall:
	$(INSTALL_SH) uninstall
	@$(REFRESH_LOADER)

DIST_DIR ?= dist
dist: all
	CC='$(CC)' packaging/dist.sh '$(LINKED)' '$(DIST_DIR)'

# Zig links against an old C library, so that the wheel suits any Linux of the last ten years.
WHEEL_ENV ?= $(abspath $(CARGO_TARGET_DIR))/wheel-env
wheel:
	$(PYTHON) -m venv '$(WHEEL_ENV)'
	'$(WHEEL_ENV)/bin/pip' install --quiet --disable-pip-version-check maturin==1.9.6 ziglang==0.14.1
	'$(WHEEL_ENV)/bin/maturin' sdist -m bindings/python/Cargo.toml --out '$(DIST_DIR)'
	PATH='$(WHEEL_ENV)/bin':"$$PATH" maturin build -m bindings/python/Cargo.toml --out '$(DIST_DIR)' \
	    --zig --compatibility manylinux_2_17 $(or $(MATURIN_FLAGS),--release)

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

# Measuring: see docs/performance.md.

.PHONY: bench scale compare bench-python compare-env

# In a folder of its own, or the library without the C functions would replace the one with them.
CARGO_BENCH = $(CARGO) bench --manifest-path benches/Cargo.toml --target-dir '$(CARGO_TARGET_DIR)/benches'
COMPARE_ENV ?= $(CARGO_TARGET_DIR)/compare-env

# Criterion. FILTER is a regular expression for the benchmarks' names.
bench:
	$(CARGO_BENCH) $(patsubst benches/%.rs,--bench %,$(wildcard benches/*.rs)) -- '$(FILTER)'

# Time and memory on large problems. FILTER is part of a table's title or of a row's name.
scale:
	$(CARGO_BENCH) --quiet --bench scale -- '$(FILTER)'

# Races the peers. ARGS=--help lists the options.
compare: compare-env
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 RAYON_NUM_THREADS=1 \
	'$(COMPARE_ENV)/bin/python' -B benches/compare $(ARGS)

bench-python: compare-env
	'$(COMPARE_ENV)/bin/python' benches/calls.py

compare-env: $(COMPARE_ENV)/requirements.txt
	CARGO_TARGET_DIR='$(abspath $(CARGO_TARGET_DIR))/python' \
	'$(COMPARE_ENV)/bin/pip' install --quiet --disable-pip-version-check ./bindings/python

$(COMPARE_ENV)/requirements.txt: benches/compare/requirements.txt
	$(PYTHON) -m venv '$(COMPARE_ENV)'
	'$(COMPARE_ENV)/bin/pip' install --quiet --disable-pip-version-check -r $<
	cp $< '$@'
