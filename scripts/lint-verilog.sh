#!/bin/sh
# lint-verilog.sh CONFIG...: Verilator's every warning, on every top. $FIRSTPATH is the binary,
# and $VERILATOR the linter if that has another name.
set -eu
bundle=$(mktemp -d)
trap 'rm -rf "$bundle"' EXIT
for config in "$@"; do
    "${FIRSTPATH:?}" generate "$config" --out "$bundle" >/dev/null
    for list in "$bundle"/*.f; do
        top=$(basename "$list" .f)
        echo "${VERILATOR:=verilator} --lint-only -Wall $top"
        (cd "$bundle" && "$VERILATOR" --lint-only -Wall --top-module "$top" -f "$top.f")
    done
done
