#!/bin/sh
# Times `make` in a clean clone of the last commit, and of the first release. They take turns, so
# that a change in the machine's load falls on both. Downloads are not counted.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset CARGO_TARGET_DIR CONFIG MAKEFLAGS
export FIRSTPATH_CACHE="$work/clone/target/cache"
scripts/install-tools.sh build

seconds() {
    rm -rf "$work/clone"
    git clone --quiet . "$work/clone"
    git -C "$work/clone" checkout --quiet "$1"
    (cd "$work/clone" && cargo fetch --locked --quiet)
    start=$(date +%s)
    make -C "$work/clone" >"$work/log" 2>&1 || { cat "$work/log" >&2; exit 1; }
    echo $(($(date +%s) - start))
}

echo '| first release, s | this, s | ratio |'
echo '|---|---|---|'
for _ in 1 2 3; do
    first=$(seconds 484bc08)
    this=$(seconds "$(git rev-parse HEAD)")
    echo "$first $this" | awk '{ printf "| %d | %d | %.2f |\n", $1, $2, $2 / $1 }'
done
