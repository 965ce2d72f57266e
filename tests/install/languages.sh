# shellcheck shell=bash disable=SC2154,SC2046
# The cases of ./run for the bindings. pkg-config's output is split into words on purpose.

bindings=$CHECKOUT/bindings

header_constants() { sed -n 's/^#define \(HUNGARIAN_[A-Z0-9_]*\) [0-9][0-9]*$/\1/p' "$prefix/include/hungarian.h" | grep -v _VERSION; }

# The fields of hungarian_$1.
header_fields() {
    sed -n "/^typedef struct hungarian_$1 {/,/^}/p" "$prefix/include/hungarian.h" |
        sed -n -e 's/^    [a-z].*(\*\([a-z_]*\)).*/\1/p' -e 's/^    [a-z].*[ *]\([a-z0-9_]*\);$/\1/p'
}

structs="problem_f64 problem_i64 solution_f64 solution_i64"

# What the C compiler makes of the header: each constant, each struct's size, and each field's
# offset and size. A binding that declares its own must print the same lines.
header_facts() {
    local name struct
    {
        printf '%s\n' '#include <hungarian.h>' '#include <stdio.h>' '#define END "\n"' 'int main(void) {'
        for name in $(header_constants); do echo "printf(\"$name %d\" END, $name);"; done
        for struct in $structs; do
            echo "hungarian_$struct $struct; printf(\"$struct %zu\" END, sizeof $struct);"
            for name in $(header_fields "$struct"); do
                echo "printf(\"$struct.$name %zu %zu\" END, offsetof(hungarian_$struct, $name), sizeof $struct.$name);"
            done
        done
        echo '}'
    } >facts.c
    cc -I"$prefix/include" facts.c -o facts
    ./facts | sort
}

run_cpp() {
    c++ -std=c++17 -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror "$@" $(pkg-config --cflags --libs hungarian)
    ./a.out
}

needs_cpp() {
    needs c++ pkg-config
    use_prefix
}

test_cpp() {
    needs_cpp
    run_cpp -D_GLIBCXX_ASSERTIONS "$bindings/cpp/tests/features.cpp"
    expect $'1 0 2 distance 0.6\n0 2 lost distance 0.4' run_cpp "$bindings/cpp/example.cpp"
    readme_program cpp >main.cpp
    readme_command C++
    expect 5 ./a.out
}

test_cpp_without_exceptions() {
    needs_cpp
    run_cpp -fno-exceptions -fno-rtti "$bindings/cpp/tests/features.cpp"
}

test_cpp_with_eigen() {
    needs_cpp
    pkg-config eigen3 || skip "Eigen is not installed"
    run_cpp "$bindings/cpp/tests/eigen.cpp" $(pkg-config --cflags eigen3 | sed 's/-I/-isystem /g')
}

needs_go() {
    needs go pkg-config
    export GOTOOLCHAIN=local GOWORK=off
    go list -C "$bindings/go" -m || skip "Go is older than 1.22"
    # Go's cache does not notice a changed header or prefix, but it does notice changed flags.
    export CGO_CPPFLAGS="-I$prefix/include"
    use_prefix
}

test_go() {
    needs_go
    go test -C "$bindings/go" -count=1 -race .
    readme_program go >main.go
    go mod init consumer
    readme_command Go
    expect 5 go run .
}

test_go_with_strict_pointer_checks() {
    needs_go
    GOEXPERIMENT=cgocheck2 go test -C "$bindings/go" -count=1 .
}

# Keeps Julia away from the user's packages, and from the network: an empty registry is enough.
use_own_julia_depot() {
    export JULIA_DEPOT_PATH=$PWD/depot: JULIA_PKG_SERVER='' JULIA_PKG_OFFLINE=true
    mkdir -p "$PWD/depot/registries/Empty"
    printf 'name = "Empty"\nuuid = "%s"\nrepo = ""\n[packages]\n' 00000000-0000-0000-0000-000000000001 \
        >"$PWD/depot/registries/Empty/Registry.toml"
}

test_julia() {
    needs julia
    use_own_julia_depot
    export JULIA_PROJECT=$PWD HUNGARIAN_LIBRARY=$prefix/lib/libhungarian
    readme_command Julia
    expect 5 julia -e "$(readme_program julia)"
    expect $'shifts [2, 1, 4] cost 4\nan alternative costs 4\nan alternative costs 5\nan alternative costs 5' \
        julia "$bindings/julia/example.jl"
    header_facts >expected
    julia "$here/facts.jl" | sort | diff expected -
    julia --optimize=0 --depwarn=error --check-bounds=yes "$bindings/julia/test/runtests.jl"
}

needs_fortran() {
    needs gfortran pkg-config
    use_prefix
}

# run_fortran PROGRAM FLAG...
run_fortran() {
    gfortran "${@:2}" "$(pkg-config --variable=fortran_source hungarian)" "$1" $(pkg-config --libs hungarian)
    ./a.out
}

fortran_facts_program() {
    local name struct
    echo 'use hungarian_base
        use hungarian_real, only: problem_f64_t => raw_problem, solution_f64_t => raw_solution
        use hungarian_integer, only: problem_i64_t => raw_problem, solution_i64_t => raw_solution
        implicit none'
    for struct in $structs; do echo "type(${struct}_t), target :: $struct"; done
    for name in $(header_constants); do echo "print '(a, 1x, i0)', '$name', $name"; done
    for struct in $structs; do
        echo "print '(a, 1x, i0)', '$struct', c_sizeof($struct)"
        for name in $(header_fields "$struct"); do
            echo "print '(a, 2(1x, i0))', '$struct.$name', &"
            echo "elements_between(c_loc($struct), c_loc($struct%$name), 8), storage_size($struct%$name)/8"
        done
    done
    echo end
}

test_fortran() {
    needs_fortran
    run_fortran "$bindings/fortran/tests/features.f90" -g -fcheck=all,no-array-temps -ffpe-trap=invalid,zero,overflow
    expect "modes 2 1 3 likeness 2.25" run_fortran "$bindings/fortran/example.f90"
    header_facts >expected
    fortran_facts_program >facts.f90
    run_fortran facts.f90 | sort | diff expected -
    readme_program fortran >main.f90
    readme_command Fortran
    expect 5 ./a.out
    # Without stat, a failure stops the program and says why.
    sed 's/col_of_row(3)/col_of_row(2)/' main.f90 >wrong.f90
    fails run_fortran wrong.f90 2>complaint
    grep "hungarian: invalid argument" complaint
}

test_fortran_77() {
    needs_fortran
    run_fortran "$bindings/fortran/tests/fixed_form.f" -fcheck=all -ffpe-trap=invalid,zero,overflow
    run_fortran "$bindings/fortran/tests/fixed_form.f" -O2 -fdefault-integer-8
}
