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

# The program for a language in the manual's page on the bindings, which is its first example.
manual_program() { awk -v fence="\`\`\`$1" 'on && /^```/ { exit } on; $0 == fence { on = 1 }' "$CHECKOUT/docs/bindings.md"; }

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
    run_cpp -D_GLIBCXX_ASSERTIONS -fno-exceptions -fno-rtti "$bindings/cpp/tests/misuse.cpp"
    run_cpp -D_GLIBCXX_ASSERTIONS -fno-exceptions -fno-rtti "$bindings/cpp/tests/variants.cpp"
}

test_cpp_14_gets_one_error() {
    needs_cpp
    echo '#include <hungarian.hpp>' >old.cpp
    fails c++ -std=c++14 -fsyntax-only old.cpp $(pkg-config --cflags hungarian) 2>complaint
    expect 1 grep -c 'error:' complaint
    grep -F 'needs C++17' complaint
}

test_cpp_warns_of_a_dangling_result() {
    needs_cpp
    needs g++ clang++-19
    local compiler
    sum_over() {
        echo "#include <hungarian.hpp>
            long sum(const std::vector<std::vector<int>> &m) {
                long sum = 0;
                for (auto col : hungarian::solve(m)$1col_of_row) sum += col;
                return sum;
            }" >sum.cpp
        $compiler -std=c++17 -Wall -Werror -c sum.cpp $(pkg-config --cflags hungarian)
    }
    for compiler in 'g++ -O1' clang++-19; do
        sum_over '.value().'
        fails sum_over '->' 2>complaint
        grep -E 'dangling|uninitialized' complaint
    done
}

# run_with_eigen TEST FLAG...
run_with_eigen() {
    pkg-config eigen3 || skip "Eigen is not installed"
    run_cpp "$bindings/cpp/tests/$1.cpp" "${@:2}" $(pkg-config --cflags eigen3 | sed 's/-I/-isystem /g')
}

test_cpp_with_eigen() {
    needs_cpp
    run_with_eigen eigen
    run_with_eigen eigen_views
}

test_slow_cpp_with_sanitizers() {
    needs_cpp
    local flags=('-fsanitize=address,undefined' -fno-sanitize-recover=all) test
    for test in misuse variants; do run_cpp "${flags[@]}" "$bindings/cpp/tests/$test.cpp"; done
    run_with_eigen eigen_views "${flags[@]}"
    manual_program cpp >manual.cpp
    expect "0 1 0 7" run_cpp "${flags[@]}" manual.cpp
    run_cpp -fno-exceptions -fno-rtti "$bindings/cpp/tests/features.cpp"
}

# GCC 12 has no <mdspan>.
test_slow_cpp_with_mdspan() {
    needs clang++-19 pkg-config
    use_prefix
    echo '#include <mdspan>' | clang++-19 -std=c++23 -stdlib=libc++ -fsyntax-only -xc++ - || skip "libc++ 19 is not installed"
    clang++-19 -std=c++23 -stdlib=libc++ "$bindings/cpp/tests/misuse.cpp" $(pkg-config --cflags --libs hungarian)
    ./a.out
}

needs_go() {
    needs go pkg-config
    export GOTOOLCHAIN=local GOWORK=off
    go list -C "$bindings/go" -m || skip "Go is older than 1.22"
    use_prefix
    # Go's cache notices neither a changed header nor a changed prefix, but it does notice a package
    # in a new place. Changed cgo flags would do too, but would rebuild the runtime.
    mkdir bindings
    cp -R "$bindings/go" bindings
}

test_go() {
    needs_go
    go test -C bindings/go -count=1 -vet=off .
    mkdir consumer
    local copy=$PWD
    cd consumer || exit
    readme_program go >main.go
    go mod init consumer
    local command
    command=$(readme_section | grep -F '**Go**' | cut -d '`' -f 2)
    CHECKOUT=$copy bash -c "$command"
    expect 5 go run .
    manual_program go >main.go
    expect "[0 1 0] 7" go run .
}

test_slow_go_with_the_race_detector() {
    needs_go
    go test -C bindings/go -count=1 -race .
}

test_slow_go_with_strict_pointer_checks() {
    needs_go
    GOEXPERIMENT=cgocheck2 go test -C bindings/go -count=1 .
}

# Keeps Julia away from the user's packages, and from the network: an empty registry is enough.
use_own_julia_depot() {
    export JULIA_DEPOT_PATH=$PWD/depot: JULIA_PKG_SERVER='' JULIA_PKG_OFFLINE=true
    mkdir -p "$PWD/depot/registries/Empty"
    printf 'name = "Empty"\nuuid = "%s"\nrepo = ""\n[packages]\n' 00000000-0000-0000-0000-000000000001 \
        >"$PWD/depot/registries/Empty/Registry.toml"
}

needs_julia() {
    needs julia
    use_own_julia_depot
    export JULIA_PROJECT=$PWD HUNGARIAN_LIBRARY=$prefix/lib/libhungarian
    readme_command Julia
}

julia_tests() { julia "$@" --depwarn=error --check-bounds=yes -e 'foreach(include, ARGS)' "$bindings"/julia/test/{runtests,misuse,variants}.jl; }

test_julia() {
    needs_julia
    # Compiling would take most of the time of these short programs.
    local quick=(--compile=min --optimize=0)
    expect 5 julia "${quick[@]}" -e "$(readme_program julia)"
    expect $'shifts [2, 1, 4] cost 4\nan alternative costs 4\nan alternative costs 5\nan alternative costs 5' \
        julia "${quick[@]}" "$bindings/julia/example.jl"
    expect "[1, 2, 1] 7" julia "${quick[@]}" -e "$(manual_program julia)"
    header_facts >expected
    julia "${quick[@]}" "$here/facts.jl" | sort | diff expected -
    julia_tests --optimize=0
}

test_slow_julia_optimized() {
    needs_julia
    julia_tests
}

needs_fortran() {
    needs gfortran pkg-config
    use_prefix
}

# build_module FLAG...: the flags go for the programs that follow too.
build_module() {
    fortran_flags=(-g '-fcheck=all,no-array-temps' '-ffpe-trap=invalid,zero,overflow' -fopenmp "$@")
    gfortran "${fortran_flags[@]}" -c "$(pkg-config --variable=fortran_source hungarian)" -o module.o
}

run_fortran() {
    gfortran "${fortran_flags[@]}" module.o "$1" $(pkg-config --libs hungarian)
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
    build_module
    local test
    for test in features.f90 misuse.f90 variants.f90 fixed_form.f; do run_fortran "$bindings/fortran/tests/$test"; done
    expect "modes 2 1 3 likeness 2.25" run_fortran "$bindings/fortran/example.f90"
    header_facts >expected
    fortran_facts_program >facts.f90
    run_fortran facts.f90 | sort | diff expected -
    manual_program fortran >manual.f90
    expect "1 2 1 7" run_fortran manual.f90
    readme_program fortran >main.f90
    readme_command Fortran
    expect 5 ./a.out
    # Without stat, a failure stops the program and says why.
    sed 's/col_of_row(3)/col_of_row(2)/' main.f90 >wrong.f90
    fails run_fortran wrong.f90 2>complaint
    grep "hungarian: invalid argument" complaint
}

test_fortran_with_wider_default_kinds() {
    needs_fortran
    build_module -fdefault-real-8
    run_fortran "$bindings/fortran/tests/misuse.f90"
    build_module -fdefault-integer-8
    local test
    for test in misuse.f90 variants.f90 fixed_form.f; do run_fortran "$bindings/fortran/tests/$test"; done
}

test_slow_fortran_optimized() {
    needs_fortran
    build_module -O2 -fdefault-real-8 -fdefault-double-8 -fdefault-integer-8
    local test
    for test in features misuse variants; do run_fortran "$bindings/fortran/tests/$test.f90"; done
}
