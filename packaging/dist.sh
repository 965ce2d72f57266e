#!/bin/sh
# Packs an installed tree that works wherever it is unpacked, with the Go and Julia packages.
#   dist.sh LINKED_DIR OUT_DIR
set -eu
root=$(dirname "$0")/..
name=libhungarian-$("$root/packaging/version.sh")-$(${CC:-cc} -dumpmachine)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# shellcheck disable=SC2016 # pkg-config expands it.
DESTDIR=$work PREFIX=/$name LIBDIR=lib INCLUDEDIR=include PC_PREFIX='${pcfiledir}/../..' \
    "$root/packaging/install.sh" install "$1"
mkdir -p "$work/$name/bindings" "$2"
cp -R "$root/bindings/go" "$root/bindings/julia" "$work/$name/bindings"
cp -R "$root/README.md" "$root/docs" "$work/$name"
tar -czf "$2/$name.tar.gz" -C "$work" "$name"
echo "$2/$name.tar.gz"
