CARGO ?= cargo
CARGO_TARGET_DIR ?= target
RELEASE := $(CARGO_TARGET_DIR)/release

.PHONY: all demo test header

all:
	$(CARGO) build --release

demo: all
	$(CC) $(CFLAGS) -Iinclude examples/demo.c -o '$(RELEASE)/demo' \
	    -L'$(RELEASE)' -lhungarian -lm -Wl,-rpath,"$$(cd '$(RELEASE)' && pwd)"
	@'$(RELEASE)/demo'

test:
	$(CARGO) test

# build.rs may write only under OUT_DIR, so the committed header is a copy from there.
header:
	messages=$$($(CARGO) check --lib --message-format=json-render-diagnostics) && \
	cp "$$(printf '%s\n' "$$messages" | \
	    sed -n '/HUNGARIAN_TARGET/s/.*"out_dir":"\([^"]*\)".*/\1/p')/hungarian.h" include/hungarian.h

include $(sort $(wildcard mk/*.mk))
