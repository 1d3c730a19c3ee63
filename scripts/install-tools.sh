#!/bin/sh
# install-tools.sh build|test: installs the Debian packages that are missing, or names the command.
set -eu

has() { command -v "$1" >/dev/null 2>&1; }

wanted="cc:gcc g++:g++ yosys:yosys iverilog:iverilog verilator:verilator"
[ "$1" = build ] || wanted="$wanted tclsh:tcl z3:z3 python3:python3"
missing=""
for pair in $wanted; do
    has "${pair%:*}" || missing="$missing ${pair#*:}"
done
if [ "$1" = test ]; then
    python3 -c 'import ensurepip' 2>/dev/null || missing="$missing python3-venv"
    # cocotb loads Python into the simulator as a shared library.
    python3 -c 'import os, sysconfig
folder, name = sysconfig.get_config_vars("LIBDIR", "INSTSONAME")
places = folder, os.path.join(folder, sysconfig.get_config_var("MULTIARCH") or "")
exit(not any(os.path.exists(os.path.join(place, name)) for place in places))' 2>/dev/null ||
        missing="$missing libpython3-dev"
fi

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif [ -t 0 ]; then
        sudo "$@"
    else
        sudo -n "$@"
    fi
}

if [ -n "$missing" ]; then
    echo "Installing:$missing" >&2
    # $missing is split into words on purpose.
    if ! { has apt-get && as_root apt-get update -qq &&
        as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $missing; }; then
        echo "Could not install them. On Debian, run: sudo apt-get install$missing" >&2
        # firstpath needs only a linker to build, and says what it leaves out for want of a tool.
        [ "$1" = build ] && has cc || exit 2
    fi
fi

minor=$(cargo --version 2>/dev/null | cut -d. -f2)
if [ "${minor:-0}" -lt 95 ]; then
    echo "firstpath needs Rust 1.95 or later. Install it with:" >&2
    echo "  curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh" >&2
    exit 2
fi
