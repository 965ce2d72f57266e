#!/bin/sh
# Copies what link.sh made, the headers and the package descriptions into place. Builds nothing.
#   install.sh install LINKED_DIR
#   install.sh uninstall
# The environment gives PREFIX, and may give DESTDIR, LIBDIR and INCLUDEDIR. The last two are
# absolute, or relative to PREFIX. PC_PREFIX replaces PREFIX in hungarian.pc.
set -eu
umask 022
root=$(dirname "$0")/..
version=$("$root/packaging/version.sh")
major=${version%%.*}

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

# Copies the template $1 into the directory $2, with each following NAME=value put for @NAME@.
fill_in() {
    target=$2/$(basename "$1" .in) text=$(cat "$root/packaging/$1")
    shift 2
    for setting; do
        value=$(printf '%s\n' "${setting#*=}" | sed 's/[\\|&]/\\&/g')
        text=$(printf '%s\n' "$text" | sed "s|@${setting%%=*}@|$value|g")
    done
    printf '%s\n' "$text" >"$target"
}

install_files() {
    [ -f "$1/system-libs" ] || fail "Nothing is built. Run 'make' first, as your own user."
    system_libs=$(cat "$1/system-libs")
    mkdir -p "$lib/pkgconfig" "$lib/cmake/hungarian" "$include/hungarian" "$doc"
    install -m 644 "$root/include/hungarian.h" "$root/bindings/cpp/hungarian.hpp" "$include"
    install -m 644 "$root"/bindings/cpp/hungarian/* "$root"/bindings/fortran/hungarian*.* "$include/hungarian"
    install -m 644 "$root"/LICENSE-* "$doc"
    for file in "$1"/lib/*; do
        if [ -h "$file" ]; then
            ln -sf "$(readlink "$file")" "$lib/${file##*/}"
        elif [ "${file##*.}" = a ]; then
            install -m 644 "$file" "$lib"
        else
            install -m 755 "$file" "$lib"
            shared=${file##*/}
        fi
    done

    fill_in hungarian.pc.in "$lib/pkgconfig" VERSION="$version" SYSTEM_LIBS="$system_libs" \
        PREFIX="${PC_PREFIX:-$(pc_path "$prefix")}" \
        LIBDIR="$(pc_path "$libdir")" INCLUDEDIR="$(pc_path "$includedir")"
    cmake=$lib/cmake/hungarian
    install -m 644 "$root/packaging/hungarian-targets.cmake" "$cmake"
    fill_in hungarian-config-version.cmake.in "$cmake" VERSION="$version"
    fill_in hungarian-config.cmake.in "$cmake" SHARED="$shared" SYSTEM_LIBS="$system_libs" \
        INCLUDEDIR_FROM_LIBDIR="$(relative "$libdir" "$includedir")"
}

uninstall_files() {
    rm -f "$include/hungarian.h" "$include/hungarian.hpp" "$lib/pkgconfig/hungarian.pc"
    for suffix in a so "so.$major" "so.$version" dylib "$major.dylib"; do
        rm -f "$lib/libhungarian.$suffix"
    done
    for file in "$root"/bindings/cpp/hungarian/* "$root"/bindings/fortran/hungarian*.*; do
        rm -f "$include/hungarian/${file##*/}"
    done
    rm -f "$lib"/cmake/hungarian/hungarian-*.cmake "$doc/LICENSE-APACHE" "$doc/LICENSE-MIT"
    # A directory stays if something else has put files in it.
    rmdir "$include/hungarian" "$lib/cmake/hungarian" "$doc" 2>/dev/null || :
}

case $1 in
install) install_files "$2" ;;
uninstall) uninstall_files ;;
*) fail "usage: $0 install LINKED_DIR | uninstall" ;;
esac
