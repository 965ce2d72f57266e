CARGO ?= cargo

.PHONY: all
all:
	$(CARGO) build --release

include $(sort $(wildcard mk/*.mk))
