# shellcheck shell=bash disable=SC2154
# The cases of ./run for Windows and 32-bit x86: CMake builds for them, and tests/emulate runs the result.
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
