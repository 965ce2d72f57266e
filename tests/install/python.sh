# shellcheck shell=bash disable=SC2154
# The cases of ./run for the Python package. Each installs it in a new environment, unoptimised to save time.

# new_python FOLDER REQUIREMENT...
new_python() {
    needs python3
    python3 -c 'import sys, venv, ensurepip; sys.exit(sys.version_info < (3, 11))' || skip "Python 3.11 with venv is not installed"
    python3 -m venv "$1"
    export PATH=$PWD/$1/bin:$PATH PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONDONTWRITEBYTECODE=1
    pip install --quiet --no-compile "${@:2}" || skip "pip cannot fetch what the tests need"
    export MATURIN_PEP517_ARGS='--profile dev' CARGO_TARGET_DIR=$target/python
}

test_python() {
    new_python environment -r "$CHECKOUT/bindings/python/tests/requirements.txt"
    readme_command Python
    expect 5 python -c "$(readme_program python)"
    expect "$version" python -c 'import libhungarian; print(libhungarian.__version__)'
    pytest -q -rs "$CHECKOUT/bindings/python/tests"
}

test_slow_python_distributions() {
    take_snapshot
    local way program unoptimised=(--profile dev --config 'profile.dev.package.libhungarian.opt-level=0')
    make -C "$snapshot" wheel DIST_DIR="$PWD" WHEEL_ENV="$PWD/builder" MATURIN_FLAGS="${unoptimised[*]}"
    program=$(readme_program python)
    for way in "$(echo ./*-abi3-manylinux_2_17_*.whl)" "$(echo ./*.tar.gz)" "git+file://$snapshot#subdirectory=bindings/python"; do
        (
            rm -rf environment
            new_python environment numpy
            export MATURIN_PEP517_ARGS="${unoptimised[*]}" CARGO_TARGET_DIR=$target/install-test/target
            [[ $way != *.whl ]] || PATH=$PWD/environment/bin
            pip install "$way"
            python -c "$program" >printed
        )
        expect 5 cat printed
    done
}
