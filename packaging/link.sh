#!/bin/sh
# Turns cargo's output into libraries that are fit to install.
#   link.sh CARGO_OUTPUT_DIR OUT_DIR
# OUT_DIR gets lib/, and system-libs, which lists what a static link needs besides.
#
# The SONAME is set here because cargo would pass a build script's on to the shared libraries of
# every crate that depends on this one, and would not make the link that the loader then looks for.
set -eu
from=$1 out=$2
here=$(dirname "$0")
version=$("$here/version.sh")
major=${version%%.*}
: "${CC:=cc}" "${AR:=ar}" "${OBJCOPY:=objcopy}" "${RUSTC:=rustc}" "${LDFLAGS:=}"

# system-libs is written last, so it stands for a complete result.
if [ -f "$out/system-libs" ] && [ "$(cat "$out/source")" = "$from" ] &&
    [ -z "$(find "$from/libhungarian.a" "$0" -newer "$out/system-libs")" ]; then
    exit
fi
work=$out/work
rm -rf "${out:?}/lib" "$out/system-libs" "$work"
mkdir -p "$out/lib" "$work"

# The compiler driver adds libc and the unwinder itself, and naming -lgcc_s would break `cc -static`.
system_libs=$($RUSTC --crate-type staticlib --crate-name empty --print native-static-libs \
    ${CARGO_BUILD_TARGET:+--target "$CARGO_BUILD_TARGET"} -o "$work/empty.a" - </dev/null 2>&1 |
    sed -n 's/.*native-static-libs: //p' | tr ' ' '\n' | grep -vx -e -lc -e -lgcc_s | xargs)

# Makes one object of the code that the C functions reach, with every other symbol local. It is a
# fraction of the archive's size, and cannot clash with another Rust library's runtime.
# shellcheck disable=SC2046,SC2086 # The flags are lists of words.
link_elf() {
    $CC -r -nostdlib -Wl,--gc-sections -o "$work/whole.o" \
        $(sed -n 's/^[a-z].*[ *]\(hungarian_[a-z0-9_]*\)(.*/-Wl,-u,\1/p' "$here/../include/hungarian.h") \
        "$from/libhungarian.a"
    # Without its section groups, the object keeps its own copy of what was made local.
    $OBJCOPY --wildcard --keep-global-symbol='hungarian_*' --strip-debug --strip-unneeded \
        -R .group -R .llvmbc -R .llvmcmd -R .llvm_addrsig "$work/whole.o" "$work/hungarian.o"
    $AR rcs "$out/lib/libhungarian.a" "$work/hungarian.o"

    echo '{ global: hungarian_*; local: *; };' >"$work/exports"
    $CC -shared -o "$out/lib/libhungarian.so.$version" "$work/hungarian.o" \
        "-Wl,-soname,libhungarian.so.$major" "-Wl,--version-script,$work/exports" \
        -Wl,--gc-sections,--as-needed,-z,relro,-z,now,-z,noexecstack $LDFLAGS $system_libs
    ln -s "libhungarian.so.$version" "$out/lib/libhungarian.so.$major"
    ln -s "libhungarian.so.$major" "$out/lib/libhungarian.so"
}

link_mach_o() {
    cp "$from/libhungarian.a" "$out/lib"
    cp "$from/libhungarian.dylib" "$out/lib/libhungarian.$major.dylib"
    install_name_tool -id "@rpath/libhungarian.$major.dylib" "$out/lib/libhungarian.$major.dylib"
    ln -s "libhungarian.$major.dylib" "$out/lib/libhungarian.dylib"
}

if [ -f "$from/libhungarian.dylib" ]; then link_mach_o; else link_elf; fi
rm -rf "$work"
echo "$from" >"$out/source"
echo "$system_libs" >"$out/system-libs"
