#!/bin/sh
# Prints the version, which is written in Cargo.toml alone.
sed -n '/^version = /{s/.*"\(.*\)".*/\1/p;q;}' "$(dirname "$0")/../Cargo.toml"
