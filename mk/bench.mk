.PHONY: bench scale compare

# In a folder of its own, or the library without the C functions would replace the one with them.
CARGO_BENCH = $(CARGO) bench --manifest-path benches/Cargo.toml --target-dir '$(CARGO_TARGET_DIR)/benches'
PYTHON ?= python3
COMPARE_ENV ?= $(CARGO_TARGET_DIR)/compare-env

# Criterion. FILTER is a regular expression for the benchmarks' names.
bench:
	$(CARGO_BENCH) $(patsubst benches/%.rs,--bench %,$(wildcard benches/*.rs)) -- '$(FILTER)'

# Time and memory on large problems. FILTER is part of a table's title or of a row's name.
scale:
	$(CARGO_BENCH) --quiet --bench scale -- '$(FILTER)'

# Races the peers. ARGS=--help lists the options.
compare: all $(COMPARE_ENV)/requirements.txt
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 RAYON_NUM_THREADS=1 \
	'$(COMPARE_ENV)/bin/python' -B benches/compare --library '$(RELEASE)' $(ARGS)

$(COMPARE_ENV)/requirements.txt: benches/compare/requirements.txt
	$(PYTHON) -m venv '$(COMPARE_ENV)'
	'$(COMPARE_ENV)/bin/pip' install --quiet --disable-pip-version-check -r $<
	cp $< '$@'
