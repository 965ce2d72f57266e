#!/bin/sh
# Turns cargo's output into libraries that are fit to install, and builds the MC64 ones over them.
#   link.sh CARGO_OUTPUT_DIR OUT_DIR
# OUT_DIR gets lib/, pointer-size, and system-libs, which lists what a static link needs besides.
#
# The SONAME is set here because cargo would pass a build script's on to the shared libraries of
# every crate that depends on this one, and would not make the link that the loader then looks for.
set -eu
from=$1 out=$2
root=$(dirname "$0")/..
version=$("$root/packaging/version.sh")
major=${version%%.*}
: "${CC:=cc}" "${AR:=ar}" "${OBJCOPY:=objcopy}" "${RUSTC:=rustc}" "${CFLAGS:=}" "${LDFLAGS:=}"
: "${INSTALL_NAME_TOOL:=install_name_tool}"
settings="$from $CC $CFLAGS $LDFLAGS"
# The flags are the user's, and may choose a target. Those that would break a library are undone:
# fast mathematics would hide NaN from MC64, and change the mode of any program that loads it.
compiler="$CC $CFLAGS -w -O2 -fno-fast-math -fno-lto -fvisibility=default"

# system-libs is written last, so it stands for a complete result.
if [ -f "$out/system-libs" ] && [ "$(cat "$out/source")" = "$settings" ] &&
    [ -z "$(find "$from/libhungarian.a" "$root/packaging" "$root/drop-ins/mc64" "$root/include" -newer "$out/system-libs")" ]; then
    exit
fi
work=$out/work
rm -rf "${out:?}/lib" "$out/system-libs" "$work"
mkdir -p "$out/lib" "$work"

# The compiler driver adds libc and the unwinder itself, and naming -lgcc_s would break `cc -static`.
system_libs=$($RUSTC --crate-type staticlib --crate-name empty --print native-static-libs \
    ${CARGO_BUILD_TARGET:+--target "$CARGO_BUILD_TARGET"} -o "$work/empty.a" - </dev/null 2>&1 |
    sed -n 's/.*native-static-libs: //p' | tr ' ' '\n' | grep -vx -e -lc -e -lgcc_s | xargs)
# rustc cannot tell for a target whose standard library cargo compiles from source.
: "${system_libs:=-lpthread -ldl -lm}"

# shared_elf NAME ARGUMENT...
# shellcheck disable=SC2086 # The flags are lists of words.
shared_elf() {
    name=lib$1.so
    shift
    $compiler -shared -o "$out/lib/$name.$version" "-Wl,-soname,$name.$major" \
        -Wl,--gc-sections,--as-needed,-z,relro,-z,now,-z,noexecstack $LDFLAGS "$@"
    ln -s "$name.$version" "$out/lib/$name.$major"
    ln -s "$name.$major" "$out/lib/$name"
}

# Makes one object of the code that the C functions reach, with every other symbol local. It is a
# fraction of the archive's size, and cannot clash with another Rust library's runtime.
# shellcheck disable=SC2046,SC2086 # The flags are lists of words.
link_elf() {
    set -- -r -nostdlib -Wl,--gc-sections -o "$work/whole.o" \
        $(sed -n 's/^[a-z].*[ *]\(hungarian_[a-z0-9_]*\)(.*/-Wl,-u,\1/p' "$root/include/hungarian.h") \
        "$from/libhungarian.a"
    # gold cannot drop sections from a partial link, but it comes with a linker that can.
    $compiler "$@" 2>/dev/null || $compiler -fuse-ld=bfd "$@"
    # Without its section groups, the object keeps its own copy of what was made local.
    $OBJCOPY --wildcard --keep-global-symbol='hungarian_*' --strip-debug --strip-unneeded \
        -R .group -R .llvmbc -R .llvmcmd -R .llvm_addrsig "$work/whole.o" "$work/hungarian.o"
    $AR rcs "$out/lib/libhungarian.a" "$work/hungarian.o"

    echo '{ global: hungarian_*; local: *; };' >"$work/exports"
    shared_elf hungarian "$work/hungarian.o" "-Wl,--version-script,$work/exports" $system_libs
}

link_mach_o() {
    cp "$from/libhungarian.a" "$out/lib"
    cp "$from/libhungarian.dylib" "$out/lib/libhungarian.$major.dylib"
    $INSTALL_NAME_TOOL -id "@rpath/libhungarian.$major.dylib" "$out/lib/libhungarian.$major.dylib"
    ln -s "libhungarian.$major.dylib" "$out/lib/libhungarian.dylib"
}

# link_mc64 NAME. The shared one finds libhungarian beside itself, so that it can be preloaded.
# shellcheck disable=SC2016,SC2086 # The loader expands $ORIGIN, and the flags are lists of words.
link_mc64() {
    $compiler -std=c99 -fPIC -D"$(echo "$1" | LC_ALL=C tr '[:lower:]' '[:upper:]')" -I"$root/include" \
        -c "$root/drop-ins/mc64/mc64.c" -o "$work/mc64.o"
    $AR rcs "$out/lib/lib$1.a" "$work/mc64.o"
    if [ -f "$from/libhungarian.dylib" ]; then
        $compiler -dynamiclib -o "$out/lib/lib$1.$major.dylib" -install_name "@rpath/lib$1.$major.dylib" \
            -Wl,-rpath,@loader_path $LDFLAGS "$work/mc64.o" -L"$out/lib" -lhungarian
        ln -s "lib$1.$major.dylib" "$out/lib/lib$1.dylib"
    else
        shared_elf "$1" "$work/mc64.o" -Wl,-Bsymbolic,-rpath,'$ORIGIN' "$out/lib/libhungarian.so" -lm
    fi
}

if [ -f "$from/libhungarian.dylib" ]; then link_mach_o; else link_elf; fi
sed -n 's/^mc64 //p' "$root/packaging/contents" | while read -r library; do link_mc64 "$library"; done
rm -rf "$work"
echo __SIZEOF_POINTER__ | $compiler -E -P - | tr -cd 0-9 >"$out/pointer-size"
echo "$settings" >"$out/source"
echo "$system_libs" >"$out/system-libs"
