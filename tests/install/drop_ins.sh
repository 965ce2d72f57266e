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
