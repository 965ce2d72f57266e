# shellcheck shell=bash disable=SC2154,SC2046
# The cases of ./run that install and package. pkg-config's output is split into words on purpose.

needs_elf() { [[ -f $prefix/lib/libhungarian.so ]] || skip "the libraries are not ELF"; }

declared_functions() {
    cc -E -P "$prefix/include/hungarian.h" | grep -o 'hungarian_[a-z0-9_]*(' | tr -d '(' | sort -u
}

test_symbols() {
    needs_elf
    local library soname=libhungarian.so.${version%%.*}
    for library in "$prefix/lib/libhungarian.so" "$target/release/libhungarian.so"; do
        diff <(declared_functions) <(nm -D --defined-only "$library" | awk '{ print $3 }' | sort)
    done
    diff <(declared_functions) <(nm -g --defined-only "$prefix/lib/libhungarian.a" | awk 'NF == 3 { print $3 }' | sort)
    readelf -d "$prefix/lib/libhungarian.so" | grep -F "soname: [$soname]"
    expect "libhungarian.so.$version" readlink "$prefix/lib/$soname"
}

test_cargo_output_links_in_place() {
    readme_program c >main.c
    cc main.c -I"$CHECKOUT/include" -L"$target/release" -lhungarian -Wl,-rpath,"$target/release"
    expect 5 ./a.out
}

test_versions_agree() {
    grep -Fx "#define HUNGARIAN_VERSION \"$version\"" "$prefix/include/hungarian.h"
    grep -Fx "Version: $version" "$prefix/lib/pkgconfig/hungarian.pc"
    grep -Fx "version = \"$version\"" "$CHECKOUT/bindings/julia/Project.toml"
}

test_staged_install_and_uninstall() {
    local places=(DESTDIR="$PWD/a stage" PREFIX=/opt/x LIBDIR=/opt/x/lib/arch)
    umask 022
    mkdir -p "a stage/opt/x/include/hungarian"
    touch "a stage/opt/x/include/hungarian/not_ours.h"
    # Under sudo, nothing may be built.
    (umask 077 && make_here install SUDO_USER=someone CARGO=false "${places[@]}")
    # shellcheck disable=SC2016 # pkg-config expands it.
    expect $'prefix=/opt/x\nlibdir=${prefix}/lib/arch' head -n 2 "a stage/opt/x/lib/arch/pkgconfig/hungarian.pc"
    fails grep -rF "$PWD" "a stage"
    expect "" find "a stage/opt/x/include" "a stage/opt/x/lib/arch"/*/ ! -perm -004
    make_here uninstall "${places[@]}"
    expect "a stage/opt/x/include/hungarian/not_ours.h" find "a stage" ! -type d
    fails make_here install SUDO_USER=someone CARGO_TARGET_DIR="$PWD/unbuilt" "${places[@]}"
}

test_pkg_config_shared() {
    needs pkg-config
    readme_program c >main.c
    readme_command C
    use_prefix
    expect 5 ./a.out
}

# Linked as docs/install.md says.
test_slow_static_demo_is_small() {
    needs pkg-config strip
    needs_elf
    cc "$CHECKOUT/examples/demo.c" $(pkg-config --cflags hungarian) $(pkg-config --variable=static_libs hungarian)
    readelf -d a.out | fails grep -F libhungarian
    strip a.out
    ./a.out | grep -Fx "total: 5 h"
    (($(wc -c <a.out) < 2000000))
}

# link.sh makes Rust's runtime local. A panic must still be reported, and caught.
test_slow_linked_runtime_catches_a_panic() {
    needs_elf
    sed s/neighbour_catches_a_panic/hungarian_vector_level/ "$here/neighbour.rs" >hungarian.rs
    rustc --edition 2024 -O --crate-type staticlib hungarian.rs
    "$CHECKOUT/packaging/link.sh" . linked
    echo 'int hungarian_vector_level(void); int main(void) { return !hungarian_vector_level(); }' >main.c
    cc main.c linked/lib/libhungarian.a -Wl,--gc-sections $(cat linked/system-libs)
    RUST_BACKTRACE=1 ./a.out 2>complaint
    grep "on purpose" complaint
}

test_pkg_config_static() {
    needs pkg-config
    needs_elf
    [[ $(cc -print-file-name=libc.a) == /* ]] || skip "there is no static libc"
    readme_program c >main.c
    cc -static main.c $(pkg-config --static --cflags --libs hungarian)
    expect 5 ./a.out
}

test_static_beside_another_rust_library() {
    needs_elf
    rustc --edition 2024 -O --crate-type staticlib "$here/neighbour.rs"
    local order
    for order in "$prefix/lib/libhungarian.a libneighbour.a" "libneighbour.a $prefix/lib/libhungarian.a"; do
        # shellcheck disable=SC2086
        cc -I"$prefix/include" "$here/neighbour.c" $order $(cat "$target/release/linked/system-libs")
        ./a.out
    done
}

# Builds and runs the CMake consumer, with each language that this machine has.
cmake_consumer() {
    local program programs=(c_shared c_static) languages=C
    cp "$here/cmake/CMakeLists.txt" .
    readme_program c >main.c
    if command -v c++; then
        readme_program cpp >main.cpp
        programs+=(cpp_shared) languages+=";CXX"
    fi
    if command -v gfortran; then
        readme_program fortran >main.f90
        programs+=(fortran_static) languages+=";Fortran"
    fi
    cmake -S . -B build -Werror=dev -DLANGUAGES="$languages" -DVERSION="$version" "$@"
    cmake --build build
    for program in "${programs[@]}"; do expect 5 "build/$program"; done
}

test_cmake_find_package_after_a_move() {
    needs cmake
    make_here install PREFIX="$PWD/first" LIBDIR=lib/deeper
    mv first "second place"
    local found=(-Dhungarian_DIR="$PWD/second place/lib/deeper/cmake/hungarian" -DWAY=find_package)
    cmake_consumer "${found[@]}"
    fails cmake -S . -B build "${found[@]}" -DVERSION=999
}

test_cmake_add_subdirectory() {
    needs cmake
    cmake_consumer -DWAY=add_subdirectory -DSOURCE="$CHECKOUT" -DHUNGARIAN_CARGO_TARGET_DIR="$target"
}

# The launcher refuses to run without the flag, as a compiler would without its sysroot.
test_cmake_keeps_the_compilers_arguments() {
    needs cmake ld.gold
    needs_elf
    # shellcheck disable=SC2016
    printf '%s\n' '#!/bin/sh' 'case $* in *mc64.c*) case $* in *-DNEEDED*) ;; *) exit 1 ;; esac ;; esac' 'exec "$@"' >launcher
    chmod +x launcher
    CC="$PWD/launcher cc" cmake -S "$CHECKOUT" -B build -DHUNGARIAN_CARGO_TARGET_DIR="$target" \
        -DCMAKE_C_FLAGS="-DNEEDED -fuse-ld=gold -fvisibility=hidden -ffast-math"
    cmake --build build
    readelf -n build/linked/lib/libhungarian.so | grep -F gold
    cc "$here/drop-ins/mc64.c" -I"$prefix/include" build/linked/lib/libhungarian_mc64.so -lm \
        -Wl,-rpath,"$PWD/build/linked/lib"
    ./a.out
}

test_cmake_exports_a_cpp_library_over_the_drop_ins() {
    needs cmake c++
    echo '#include "hungarian.h"
        int side() { hungarian_problem_t p; return hungarian_init(&p, nullptr, 2, 0, 0); }' >tracker.cpp
    echo 'int side(); int main() { return side() != 2; }' >main.cpp
    local project='cmake_minimum_required(VERSION 3.16)
        project(user LANGUAGES CXX)
        find_package(hungarian REQUIRED)'
    echo "$project
        add_library(tracker STATIC tracker.cpp)
        target_link_libraries(tracker PRIVATE hungarian::lapjv hungarian::stachniss)
        install(TARGETS tracker EXPORT tracker)
        install(EXPORT tracker DESTINATION lib)" >CMakeLists.txt
    mkdir user
    echo "$project
        include(../installed/lib/tracker.cmake)
        add_executable(main ../main.cpp)
        target_link_libraries(main tracker)" >user/CMakeLists.txt
    cmake -B build -DCMAKE_PREFIX_PATH="$prefix"
    cmake --build build
    cmake --install build --prefix installed
    cmake -S user -B user/build -DCMAKE_PREFIX_PATH="$prefix"
    cmake --build user/build
    user/build/main
}

test_cmake_install() {
    needs cmake
    cmake -S "$CHECKOUT" -B build -DHUNGARIAN_CARGO_TARGET_DIR="$target" -DCMAKE_INSTALL_LIBDIR=lib
    cmake --build build
    cmake --install build --prefix installed
    diff <(cd installed && find . | sort) <(cd "$prefix" && find . | sort)
}

test_dist_needs_no_rust() {
    needs pkg-config
    make_here dist DIST_DIR="$PWD"
    tar -xzf libhungarian-"$version"-*.tar.gz
    local unpacked=(libhungarian-*/)
    export PKG_CONFIG_PATH=$PWD/${unpacked[0]}lib/pkgconfig
    pkg-config --libs hungarian | grep -F "$PWD"
    readme_program c >main.c
    readme_command C
    expect 5 ./a.out
    if command -v julia; then
        use_own_julia_depot
        expect 5 env -u LD_LIBRARY_PATH julia --project="${unpacked[0]}bindings/julia" -e "$(readme_program julia)"
    fi
}

# Commits the working tree to a repository of its own, at $snapshot. What is built from there is
# unoptimised, to save time, and shares its dependencies in a target directory of its own.
take_snapshot() {
    needs git
    git -C "$CHECKOUT" rev-parse --git-dir || skip "this is not a git checkout"
    snapshot=$target/install-test/$name
    export CARGO_TARGET_DIR=$target/install-test/target CARGO_INCREMENTAL=0
    export CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false
    rm -rf "$snapshot"
    mkdir -p "$snapshot"
    (
        cd "$CHECKOUT" || exit
        git ls-files --cached --others --exclude-standard | grep -vxF -f <(git ls-files --deleted; echo .git) |
            tar -cf - -T -
    ) | tar -xf - -C "$snapshot"
    git -C "$snapshot" init -q
    git -C "$snapshot" add -A
    # With fixed dates the same tree is the same commit, which cargo has then already built.
    GIT_AUTHOR_DATE="@1 +0000" GIT_COMMITTER_DATE="@1 +0000" git -C "$snapshot" -c user.name=test \
        -c user.email=test@invalid -c commit.gpgsign=false commit -q --no-verify -m snapshot
}

test_cmake_fetch_content() {
    needs cmake
    take_snapshot
    cmake_consumer -DWAY=FetchContent -DSOURCE="file://$snapshot" -DTAG="$(git -C "$snapshot" rev-parse HEAD)" \
        -DHUNGARIAN_CARGO_TARGET_DIR="$CARGO_TARGET_DIR" -DHUNGARIAN_CARGO_PROFILE=dev
}

# The README's program, against the crate as `cargo package` makes it.
test_cargo_package_as_path_dependency() {
    take_snapshot
    cargo package --manifest-path "$snapshot/Cargo.toml" --no-verify
    tar -xzf "$CARGO_TARGET_DIR/package/libhungarian-$version.crate"
    diff -r "$snapshot/src" "libhungarian-$version/src"
    diff -r "$snapshot/include" "libhungarian-$version/include"
    local crate=$PWD/libhungarian-$version
    new_cargo_consumer
    readme_section | grep -F '**Rust**' | cut -d '`' -f 2 | CHECKOUT=$crate sh -e
    expect 5 cargo run
}

new_cargo_consumer() {
    cargo new consumer --vcs none
    cd consumer || return
    cp "$CHECKOUT/Cargo.lock" .
    readme_program rust >src/main.rs
}

test_slow_cargo_git_dependency() {
    take_snapshot
    new_cargo_consumer
    cargo add libhungarian --no-default-features --git "file://$snapshot"
    expect 5 cargo run
}

test_slow_cargo_package_verifies() {
    take_snapshot
    cargo package --manifest-path "$snapshot/Cargo.toml"
}
