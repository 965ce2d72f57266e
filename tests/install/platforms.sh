# shellcheck shell=bash disable=SC2154
# The cases of ./run for other platforms: CMake builds for them, and tests/emulate runs what it can.
# CARGO_CROSS may name a cargo that is set up for these targets, where rustup's is not.

# use_platform RUST_TARGET TOOL_PREFIX SYSTEM CMAKE_ARGUMENT...
use_platform() {
    needs cmake "$2-gcc" "$2-g++"
    triple=$1
    toolchain=(-Werror=dev -DCMAKE_SYSTEM_NAME="$3" -DCMAKE_C_COMPILER="$2-gcc" -DCMAKE_CXX_COMPILER="$2-g++"
        -DCMAKE_CROSSCOMPILING_EMULATOR="$CHECKOUT/tests/emulate;$1" "${@:4}")
    with_cargo=(-DHUNGARIAN_CARGO="${CARGO_CROSS:-cargo}" -DHUNGARIAN_CARGO_TARGET_DIR="$target/cross")
}

# cross_consumer FOLDER CMAKE_ARGUMENT...: builds and runs the README's programs.
cross_consumer() {
    local program
    mkdir "$1"
    cp "$here/cmake/CMakeLists.txt" "$1"
    readme_program c >"$1/main.c"
    readme_program cpp >"$1/main.cpp"
    cmake -S "$1" -B "$1/build" "${toolchain[@]}" -DLANGUAGES="C;CXX" -DVERSION="$version" "${@:2}"
    cmake --build "$1/build"
    for program in "$1"/build/{c_shared,c_static,cpp_shared}*; do
        [[ $("$CHECKOUT/tests/emulate" "$triple" "$program" | tr -d '\r') == 5 ]]
    done
}

check_every_way() {
    cmake -S "$CHECKOUT" -B build "${toolchain[@]}" "${with_cargo[@]}" -DCMAKE_INSTALL_LIBDIR=lib
    cmake --build build
    cmake --install build --prefix first
    mv first installed
    diff <(cd installed/include && find . | sort) <(cd "$prefix/include" && find . | sort)

    cross_consumer found -DWAY=find_package -DCMAKE_PREFIX_PATH="$PWD/installed" -DTESTS=ON
    cmake --build found/build --target drop_ins cpp_tests
    ctest --test-dir found/build --output-on-failure --no-tests=error

    cross_consumer added -DWAY=add_subdirectory -DSOURCE="$CHECKOUT" "${with_cargo[@]}"
    # A clone would be compiled anew, and cmake_fetch_content shows that a clone is enough.
    cross_consumer fetched -DWAY=FetchContent -DSOURCE=unused -DTAG=unused \
        -DFETCHCONTENT_SOURCE_DIR_HUNGARIAN="$CHECKOUT" "${with_cargo[@]}"
}

test_slow_windows() {
    needs wine
    # The C++ runtime is linked in, so that the only DLLs to find are ours. No Rust target is named.
    use_platform x86_64-pc-windows-gnu x86_64-w64-mingw32 Windows -DCMAKE_EXE_LINKER_FLAGS=-static
    check_every_way
    x86_64-w64-mingw32-objdump -p found/build/c_shared.exe | grep -F "DLL Name: hungarian.dll"
    x86_64-w64-mingw32-objdump -p found/build/c_static.exe | fails grep -F hungarian.dll
    diff <(declared_functions) <(x86_64-w64-mingw32-objdump -p installed/bin/hungarian.dll |
        sed -n '/^\[Ordinal\/Name Pointer\] Table/,/^$/s/.*[0-9]\] //p' | sort)
}

test_slow_i686() {
    needs qemu-i386
    use_platform i686-unknown-linux-gnu i686-linux-gnu Linux -DHUNGARIAN_RUST_TARGET=i686-unknown-linux-gnu
    check_every_way
    # Neither package is offered to a project with the other's pointer size.
    local wanted=(-S found -DLANGUAGES=C -DWAY=find_package)
    fails cmake "${wanted[@]}" -B wide -DCMAKE_PREFIX_PATH="$PWD/installed" 2>complaint
    grep -F "(4-byte pointers)" complaint
    fails cmake "${wanted[@]}" -B narrow "${toolchain[@]}" -DCMAKE_PREFIX_PATH="$prefix" 2>complaint
    grep -F "(8-byte pointers)" complaint
}

# Nothing here can run such a program, so this checks that its loader would find every library.
# ZIG_LIB names the folder `lib` of Zig, which has headers and a stub of the system's library.
test_slow_macos() {
    needs cmake pkg-config clang-19 ld64.lld-19 llvm-otool-19
    [[ -d ${ZIG_LIB-} ]] || skip "ZIG_LIB is not set"
    mkdir -p sdk/usr/lib
    ln -s "$ZIG_LIB"/libc/include/any-{darwin,macos}-any sdk/usr
    ln -s "$(find -L sdk/usr -name stdio.h -maxdepth 2 -printf '%h' -quit | cut -d / -f 3)" sdk/usr/include
    local name
    for name in System c m; do ln -s "$ZIG_LIB/libc/darwin/libSystem.tbd" "sdk/usr/lib/lib$name.tbd"; done
    # Rust's runtime links iconv, and calls none of it.
    ln -s libSystem.tbd sdk/usr/lib/libiconv.tbd
    export SDKROOT=$PWD/sdk LDFLAGS=-fuse-ld=lld CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_STRIP=none
    cmake -S "$CHECKOUT" -B build -DCMAKE_SYSTEM_NAME=Darwin -DCMAKE_OSX_SYSROOT="$SDKROOT" \
        -DCMAKE_C_COMPILER=clang-19 -DCMAKE_C_COMPILER_TARGET=arm64-apple-macos11 \
        -DCMAKE_INSTALL_NAME_TOOL=llvm-install-name-tool-19 -DCMAKE_INSTALL_LIBDIR=lib \
        -DHUNGARIAN_RUST_TARGET=aarch64-apple-darwin -DHUNGARIAN_CARGO_PROFILE=dev \
        -DHUNGARIAN_CARGO="${CARGO_CROSS:-cargo}" -DHUNGARIAN_CARGO_TARGET_DIR="$target/macos"
    cmake --build build
    cmake --install build --prefix installed

    cc() { clang-19 --target=arm64-apple-macos11 -fuse-ld=lld "$@"; }
    finds_its_libraries() {
        local folder library
        folder=$(llvm-otool-19 -l a.out | awk '$1 == "path" { print $2; exit }')
        library=$(llvm-otool-19 -L a.out | sed -n 's/.*@rpath\(.*\) (.*/\1/p')
        [[ $library == "/lib$1.${version%%.*}.dylib" && -f $folder$library ]]
    }
    export PKG_CONFIG_PATH=$PWD/installed/lib/pkgconfig
    readme_program c >main.c
    readme_command C
    finds_its_libraries hungarian
    # shellcheck disable=SC2046
    cc "$here/drop-ins/mc64_widths.c" $(pkg-config --libs hungarian_mc64)
    finds_its_libraries hungarian_mc64
}
