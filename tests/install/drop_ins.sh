# shellcheck shell=bash disable=SC2154,SC2046
# The cases of ./run for the drop-in replacements. pkg-config's output is split into words on purpose.

callers=$here/drop-ins
strict=(-Wall -Wextra -Wpedantic -Werror)

# Runs the commands that docs/drop-ins.md gives under a heading.
manual_commands() {
    eval "$(sed -n "/^##* $1/,/^##/p" "$CHECKOUT/docs/drop-ins.md" | sed -n "/^\`\`\`sh\$/,/^\`\`\`\$/{/\`\`\`/!p;}")"
}

test_pasted_files() {
    needs c++ pkg-config
    use_prefix
    local folder folders includes=()
    folders=$(pkg-config --variable=drop_ins hungarian)
    for folder in "$folders"/*; do includes+=(-I"$folder"); done
    includes+=(-I"$prefix/include")
    # Trackers are often built with -ffast-math, which must not hide infinity and NaN.
    c++ -std=c++11 -O1 -ffast-math "${strict[@]}" -Wconversion -c "$folders"/*/*.cpp $(pkg-config --cflags hungarian)
    cc -std=c99 "${strict[@]}" -Wconversion -c "$folders"/*/*.c $(pkg-config --cflags hungarian)
    c++ -std=c++11 "${strict[@]}" "${includes[@]}" "$callers/pasted.cpp" ./*.o $(pkg-config --libs hungarian)
    ./a.out
    c++ -std=c++11 "${strict[@]}" "${includes[@]}" "$callers/spied.cpp" ./*.o "$prefix/lib/libhungarian_mc64.a" \
        $(pkg-config --libs hungarian)
    expect $'cost:\n\n [    1 ]\n\nassignment:\n\n [    0 ]' sh -c './a.out 2>&1'
}

# A program keeps its own copies of the pasted headers, which have the guard that ours once had.
test_pasted_headers_beside_ours() {
    needs c++ pkg-config
    use_prefix
    printf '%s\n' '#ifndef HUNGARIAN_H' '#define HUNGARIAN_H' 'enum { THEIRS };' '#endif' >hungarian.h
    local first folder headers=(hungarian.h libhungarian.h)
    for first in 0 1; do
        printf '#include <%s>\n' "${headers[first]}" "${headers[1 - first]}" >both.c
        echo 'int main(void) { return THEIRS + !hungarian_version(); }' >>both.c
        cc -I. both.c $(pkg-config --cflags --libs hungarian)
        ./a.out
    done
    rm hungarian.h

    # The released name works where a drop-in answers to it, as Hungarian.h does if case is ignored.
    mkdir caseless
    cp "$prefix/include/hungarian/drop-ins/hungarian-algorithm/Hungarian.h" caseless/hungarian.h
    readme_program c >main.c
    for folder in caseless "$prefix/include/hungarian/drop-ins/stachniss"; do
        cc -I"$folder" main.c $(pkg-config --cflags --libs hungarian)
        expect 5 ./a.out
    done
}

test_the_manuals_swap() {
    needs c++ pkg-config
    use_prefix
    sed -n "/^\`\`\`cpp\$/,/^\`\`\`\$/{/\`\`\`/!p;}" "$CHECKOUT/docs/drop-ins.md" >tracker.cpp
    manual_commands "The pasted files"
    expect "1 0" ./a.out
}

test_mc64() {
    needs pkg-config
    use_prefix
    local name
    for name in hungarian_mc64 hungarian_mc64_ilp64; do
        cc -std=c99 "${strict[@]}" -c "$callers/mc64.c" $(pkg-config --cflags "$name")
        cc mc64.o $(pkg-config --libs "$name") -lm
        ./a.out
    done
    needs_elf
    expect $'mc64ad_\nmc64ad_dist\nmc64id_\nmc64id_dist' \
        nm -D --defined-only --format=just-symbols "$prefix/lib/libhungarian_mc64.so"
    [[ $(cc -print-file-name=libc.a) == /* ]] || skip "there is no static libc"
    cc -static mc64.o $(pkg-config --static --libs hungarian_mc64_ilp64)
    ./a.out
}

# Each line is a caller: its library, its functions, and the widths that its own source declares.
test_mc64_at_each_callers_widths() {
    needs pkg-config
    use_prefix
    local library ending index scalar perm
    while read -r library ending index scalar perm; do
        cc -std=c99 "${strict[@]}" -DCONTROLS="mc64id$ending" -DPERMUTE="mc64ad$ending" -DINDEX="int${index}_t" \
            -DSCALAR="int${scalar}_t" -DPERM="int${perm}_t" "$callers/mc64_widths.c" \
            $(pkg-config --libs "hungarian_$library") -lm
        ./a.out
    done <<-END
	mc64 _ 32 32 32
	mc64 _dist 32 32 32
	mc64_ilp64 _ 64 64 64
	mc64_ilp64 _dist 64 64 64
	mc64_superlu64 _ 64 64 32
	mc64_superlu64 _dist 64 32 32
	mc64_superlu64_dist8 _ 64 64 32
	mc64_superlu64_dist8 _dist 64 32 64
	END
}

# Our source is copied over the pasted one, beside a header that differs from ours.
test_pasted_headers_that_differ() {
    needs c++ pkg-config
    use_prefix
    local flags result compiler
    read -ra flags <<<"$(pkg-config --cflags --libs hungarian)"
    cp "$prefix"/include/hungarian/drop-ins/{stachniss/hungarian.c,scipy/rectangular_lsap.cpp} .
    stachniss_header() {
        echo "#define HUNGARIAN_ASSIGNED 1
            #define HUNGARIAN_MODE_MAXIMIZE_UTIL 1
            typedef struct { int num_rows, num_cols; $2 **cost; int **assignment; } hungarian_problem_t;
            int hungarian_init(hungarian_problem_t *p, $2 **costs, int rows, int cols, int mode);
            $1 hungarian_solve(hungarian_problem_t *p);
            void hungarian_free(hungarian_problem_t *p);" >hungarian.h
    }
    for result in int void; do
        stachniss_header $result int
        echo "#include \"hungarian.h\"
            int main(void) {
                int cost = 7, *row = &cost, total = 7;
                hungarian_problem_t p;
                hungarian_init(&p, &row, 1, 1, 0);
                $([[ $result == void ]] || echo total =) hungarian_solve(&p);
                return total != 7 || !p.assignment[0][0];
            }" >main.c
        for compiler in cc c++; do
            $compiler main.c hungarian.c "${flags[@]}"
            ./a.out
        done
    done
    stachniss_header int double
    for compiler in cc c++; do fails $compiler -c hungarian.c "${flags[@]}"; done
    rm hungarian.h

    scipy_caller() {
        echo "#include <stdint.h>
            extern \"C\" int solve_rectangular_linear_sum_assignment(intptr_t, intptr_t, double *, $1);" >rectangular_lsap.h
        echo "#include \"rectangular_lsap.h\"
            int main() {
                double costs[] = {4, 1, 2, 5};
                int64_t cols[2];
                return solve_rectangular_linear_sum_assignment(2, 2, costs, $2) || cols[0] != 1;
            }" >main.cpp
        c++ main.cpp rectangular_lsap.cpp "${flags[@]}"
    }
    scipy_caller 'int64_t *' cols
    ./a.out
    fails scipy_caller 'double *, double *, int64_t *' 'costs, costs, cols' 2>complaint
    grep -i undefined complaint
}

test_slow_drop_ins_through_cmake() {
    needs cmake c++
    cmake_consumer -DWAY=find_package -DCMAKE_PREFIX_PATH="$prefix" -DTESTS=ON
    cmake --build build --target drop_ins
    ctest --test-dir build --output-on-failure --no-tests=error -R '^(pasted|mc64)'
}

test_slow_drop_ins_under_sanitizers() {
    needs c++
    local flags=(-g -O1 "-fsanitize=address,undefined" -fno-sanitize-recover=all -I"$prefix/include") folder includes=()
    local libraries=("$prefix/lib/libhungarian.a" -lm)
    for folder in "$CHECKOUT"/drop-ins/*/; do includes+=(-I"$folder"); done
    cc "${flags[@]}" "$callers/mc64.c" "$CHECKOUT/drop-ins/mc64/mc64.c" "${libraries[@]}"
    ./a.out
    # Stachniss's file is compiled as C++ here, as it is in many programs.
    c++ "${includes[@]}" "${flags[@]}" "$callers/pasted.cpp" "$CHECKOUT"/drop-ins/*/*.cpp \
        "$CHECKOUT/drop-ins/stachniss/hungarian.c" "${libraries[@]}"
    ./a.out
}

test_slow_superlu() {
    needs pkg-config cmake
    needs_elf
    [[ -f /usr/include/superlu/slu_ddefs.h ]] || skip "SuperLU is not installed"
    cc -isystem /usr/include/superlu -c "$callers/superlu.c" -o solver.o
    cc solver.o -lsuperlu -lm -o solver
    fails ./solver
    # Preloading needs no search path.
    expect solved env LD_PRELOAD="$prefix/lib/libhungarian_mc64.so" ./solver

    cmake -S "$here/cmake" -B build -DLANGUAGES=C -DWAY=find_package -DCMAKE_PREFIX_PATH="$prefix" -DSUPERLU="$PWD/solver.o"
    cmake --build build --target superlu_mc64 superlu_mc64_static
    expect solved build/superlu_mc64
    expect solved build/superlu_mc64_static

    use_prefix
    expect solved manual_commands MC64
    expect solved ./a.out
}
