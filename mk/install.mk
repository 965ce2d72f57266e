PREFIX ?= /usr/local
LIBDIR ?= lib
INCLUDEDIR ?= include
LDCONFIG ?= ldconfig

INSTALL_SH = DESTDIR='$(DESTDIR)' PREFIX='$(HOME_EXPANDED_PREFIX)' LIBDIR='$(LIBDIR)' \
    INCLUDEDIR='$(INCLUDEDIR)' packaging/install.sh
# Some shells leave the tilde of PREFIX=~/.local alone.
HOME_EXPANDED_PREFIX = $(patsubst ~/%,$(HOME)/%,$(PREFIX))
REFRESH_LOADER = if [ -z '$(DESTDIR)' ] && [ "$$(id -u) $$(uname)" = '0 Linux' ]; then $(LDCONFIG) || :; fi

.PHONY: install uninstall dist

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
