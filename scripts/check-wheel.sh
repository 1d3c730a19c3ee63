#!/bin/sh
# Installs the last commit with pip in each of three ways, and uses it in an empty folder.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet . "$work/source"
# The three builds share their dependencies.
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$work/target}"
export PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_QUIET=1
python3 -m venv "$work/venv"
pip="$work/venv/bin/pip"
"$pip" install numpy matplotlib

# With no Rust, nor anything else, on PATH.
without_rust() { env PATH="$work/venv/bin" "$@"; }

use() {
    cd "$(mktemp -d -p "$work")"
    without_rust firstpath generate --out ip >/dev/null
    without_rust firstpath make-capture --out demo >/dev/null
    without_rust firstpath receive demo --profile demo.profile.toml | grep -q '^3 of 3 secure'
    without_rust python "$work/source/examples/plot_channel.py" demo.profile.toml channel.png
    test -s ip/rtl/firstpath_core.v
    test -s channel.png
    for file in py.typed _native.pyi; do
        test -f "$work"/venv/lib/*/site-packages/firstpath/$file
    done
    "$pip" uninstall --yes firstpath
    echo "$1 works."
}

(cd "$work/source" && "$pip" install .)
use 'pip install .'
"$pip" wheel --no-deps --wheel-dir "$work/wheels" "$work/source"
without_rust pip install --no-index "$work"/wheels/*.whl
use "$(basename "$work"/wheels/*.whl), with no Rust,"
"$pip" install "git+file://$work/source"
use 'A git URL'
