CARGO ?= cargo
CARGO_TARGET_DIR ?= target
RELEASE := $(CARGO_TARGET_DIR)/$(if $(CARGO_BUILD_TARGET),$(CARGO_BUILD_TARGET)/)release
LINKED := $(RELEASE)/linked

.PHONY: all demo test test-cargo test-install header

all:
	$(CARGO) build --release
	CC='$(CC)' AR='$(AR)' CFLAGS='$(CFLAGS)' packaging/link.sh '$(RELEASE)' '$(LINKED)'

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

include $(sort $(wildcard mk/*.mk))
