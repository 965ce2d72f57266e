#!/bin/sh
# Copies what link.sh made, the headers and the package descriptions into place. Builds nothing.
#   install.sh install LINKED_DIR
#   install.sh uninstall
# The environment gives PREFIX, and may give DESTDIR, LIBDIR and INCLUDEDIR. The last two are
# absolute, or relative to PREFIX. PC_PREFIX replaces PREFIX in the .pc files.
set -eu
umask 022
root=$(dirname "$0")/..
version=$("$root/packaging/version.sh")
major=${version%%.*}
mc64_libraries=$(sed -n 's/^mc64 //p' "$root/packaging/contents" | xargs)

fail() {
    echo "$1" >&2
    exit 1
}

case ${PREFIX:?} in /*) prefix=${PREFIX%/} ;; *) fail "PREFIX must be an absolute path: $PREFIX" ;; esac
absolute() { case $1 in /*) echo "${1%/}" ;; *) echo "$prefix/${1%/}" ;; esac }
libdir=$(absolute "${LIBDIR:-lib}")
includedir=$(absolute "${INCLUDEDIR:-include}")
lib=${DESTDIR-}$libdir
include=${DESTDIR-}$includedir
doc=${DESTDIR-}$prefix/share/doc/hungarian

# The way from the directory $1 to $2.
relative() {
    common=$1 up=
    while [ "${2#"$common"/}" = "$2" ]; do
        common=${common%/*} up=../$up
    done
    echo "$up${2#"$common"/}"
}

pc_path() {
    case $1 in "$prefix"/*) echo "\${prefix}/${1#"$prefix"/}" ;; *) echo "$1" ;; esac | sed 's/ /\\ /g'
}

# Copies the template $1 to the file $2, with each following NAME=value put for @NAME@.
fill_in() {
    target=$2 text=$(cat "$root/packaging/$1")
    shift 2
    for setting; do
        value=$(printf '%s\n' "${setting#*=}" | sed 's/[\\|&]/\\&/g')
        text=$(printf '%s\n' "$text" | sed "s|@${setting%%=*}@|$value|g")
    done
    printf '%s\n' "$text" >"$target"
}

# Calls $1 with each header or source that users compile, and the directory that it belongs in.
each_source() {
    sed -n 's/^source //p' "$root/packaging/contents" | while read -r files folder; do
        folder=$include/$folder
        for file in "$root"/$files; do "$1" "$file" "${folder%/.}"; done
    done
}

install_source() {
    mkdir -p "$2"
    install -m 644 "$1" "$2"
}

# A directory stays if something else has put files in it.
uninstall_source() {
    rm -f "$2/${1##*/}"
    [ "$2" = "$include" ] || rmdir "$2" 2>/dev/null || :
}

# describe TEMPLATE NAME SETTING...: writes NAME.pc.
describe() {
    template=$1 name=$2
    shift 2
    fill_in "$template" "$lib/pkgconfig/$name.pc" NAME="$name" VERSION="$version" RPATH="$rpath" "$@" \
        PREFIX="${PC_PREFIX:-$(pc_path "$prefix")}" \
        LIBDIR="$(pc_path "$libdir")" INCLUDEDIR="$(pc_path "$includedir")"
}

install_files() {
    [ -f "$1/system-libs" ] || fail "Nothing is built. Run 'make' first, as your own user."
    system_libs=$(cat "$1/system-libs")
    mkdir -p "$lib/pkgconfig" "$lib/cmake/hungarian" "$doc"
    each_source install_source
    install -m 644 "$root"/LICENSE-* "$doc"
    for file in "$1"/lib/*; do
        if [ -h "$file" ]; then
            ln -sf "$(readlink "$file")" "$lib/${file##*/}"
        elif [ "${file##*.}" = a ]; then
            install -m 644 "$file" "$lib"
        else
            install -m 755 "$file" "$lib"
        fi
    done

    # A program seldom calls MC64 itself, and a linker drops a library that nothing before it needs.
    if [ -f "$1/lib/libhungarian.dylib" ]; then
        format=mach-o keep=-Wl,-u,_mc64ad_ end_keep='' drop_unused=-Wl,-dead_strip
    else
        format=elf keep=-Wl,-u,mc64ad_,--push-state,--no-as-needed end_keep=-Wl,--pop-state
        drop_unused=-Wl,--gc-sections
    fi
    # No loader searches an unpacked tarball, and that of macOS searches only where a program says.
    rpath=
    # shellcheck disable=SC2016 # pkg-config expands it.
    [ "$format${PC_PREFIX-}" = elf ] || rpath=' -Wl,-rpath,${libdir}'
    describe hungarian.pc.in hungarian SYSTEM_LIBS="$system_libs" DROP_UNUSED="$drop_unused"
    for library in $mc64_libraries; do
        describe hungarian_mc64.pc.in "$library" KEEP="$keep" END_KEEP="$end_keep" \
            MACRO="$(echo "$library" | LC_ALL=C tr '[:lower:]' '[:upper:]')"
    done
    cmake=$lib/cmake/hungarian
    install -m 644 "$root/packaging/hungarian-targets.cmake" "$cmake"
    fill_in hungarian-config-version.cmake.in "$cmake/hungarian-config-version.cmake" \
        VERSION="$version" POINTER_SIZE="$(cat "$1/pointer-size")"
    fill_in hungarian-config.cmake.in "$cmake/hungarian-config.cmake" \
        FORMAT="$format" VERSION="$version" SYSTEM_LIBS="$system_libs" MC64="$mc64_libraries" \
        SHARED_DIR_FROM_LIBDIR=. INCLUDEDIR_FROM_LIBDIR="$(relative "$libdir" "$includedir")"
}

uninstall_files() {
    for name in hungarian $mc64_libraries; do
        rm -f "$lib/pkgconfig/$name.pc"
        for suffix in a so "so.$major" "so.$version" dylib "$major.dylib"; do
            rm -f "$lib/lib$name.$suffix"
        done
    done
    each_source uninstall_source
    rm -f "$lib"/cmake/hungarian/hungarian-*.cmake "$doc/LICENSE-APACHE" "$doc/LICENSE-MIT"
    rmdir "$include/hungarian/drop-ins" "$include/hungarian" "$lib/cmake/hungarian" "$doc" 2>/dev/null || :
}

case $1 in
install) install_files "$2" ;;
uninstall) uninstall_files ;;
*) fail "usage: $0 install LINKED_DIR | uninstall" ;;
esac
