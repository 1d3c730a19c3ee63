#!/bin/sh
# Prints the full name of each test that is marked #[ignore = "ci"]. The test harness cannot choose
# by that reason, so the sources are searched.
set -eu
marked=$(grep -rh -A2 --include='*.rs' '^ *#\[ignore = "ci"\]' gen hdl model python sim tests |
    sed -n 's/^ *fn \([a-z0-9_]*\)(.*/\1/p' | paste -sd '|' -)
ignored=$(cargo test --workspace --locked --quiet --tests -- --ignored --list)
printf '%s\n' "$ignored" | sed -n 's/: test$//p' | grep -E "(^|::)($marked)\$"
