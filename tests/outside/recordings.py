#!/usr/bin/env python3
"""Checks `receive` on DIR/recordings: files as users bring them, with expected.toml.

Usage: FIRSTPATH=path/to/firstpath tests/outside/recordings.py DIR
"""

import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path


def holds(folder, name, wanted):
    program = os.environ.get("FIRSTPATH", "firstpath")
    line = [
        program,
        "receive",
        folder / name,
        "--profile",
        folder / "profile.toml",
        "--json",
    ]
    run = subprocess.run(
        line + wanted.get("flags", []), capture_output=True, check=False
    )
    packets = [it for it in json.loads(run.stdout).get("packets", []) if it["secure"]]
    found = [packet["rmarker"] for packet in packets]
    ok = len(found) == len(wanted["rmarker"]) and all(
        abs(mine - theirs) <= wanted["within"]
        for mine, theirs in zip(found, wanted["rmarker"], strict=True)
    )
    if ok and "interval_ns" in wanted:
        interval_ns = (packets[1]["time_s"] - packets[0]["time_s"]) * 1e9
        ok = abs(interval_ns - wanted["interval_ns"]) <= wanted["within"]
    print(
        f"{'ok' if ok else 'FAILED'}: {name} gives {found}, wanted {wanted['rmarker']}"
    )
    return ok


def main():
    os.environ.pop("FIRSTPATH_KEY", None)
    folder = Path(sys.argv[1]) / "recordings"
    expected = tomllib.loads((folder / "expected.toml").read_text())
    results = [holds(folder, name, wanted) for name, wanted in expected.items()]
    sys.exit(0 if results and all(results) else 1)


main()
