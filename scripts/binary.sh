#!/bin/sh
# Builds the firstpath that the tests run, and prints its path.
set -eu
messages=$(cargo test --workspace --locked --no-run --message-format=json-render-diagnostics)
printf '%s\n' "$messages" | sed -n 's|.*"executable":"\([^"]*/firstpath\)".*|\1|p'
