#!/bin/sh
# Installs the last commit as a user would, runs it in an empty folder, and packages the crates.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet . "$work/source"
mkdir "$work/empty"
cargo install --locked --git "file://$work/source" --root "$work/installed" firstpath
(cd "$work/empty" && FIRSTPATH_CACHE="$work/cache" "$work/installed/bin/firstpath" build)
(cd "$work/source" && cargo package --workspace --locked)
