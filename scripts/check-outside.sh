#!/bin/sh
# check-outside.sh DIR: runs each program in tests/outside on DIR. $FIRSTPATH is the binary.
set -eu
: "${FIRSTPATH:?}"
data=$(cd "$1" && pwd)
ran=0 failed=0
for check in tests/outside/*; do
    [ -f "$check" ] && [ -x "$check" ] || continue
    echo "$check"
    ran=$((ran + 1))
    "$check" "$data" || failed=$((failed + 1))
done
echo "$((ran - failed)) of $ran checks on outside data passed."
[ "$ran" -gt 0 ] && [ "$failed" = 0 ]
