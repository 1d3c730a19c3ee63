#!/usr/bin/env python3
"""Checks that no relay in DIR/relays gets a secure timestamp that is early by more than its headroom.

Usage: FIRSTPATH=path/to/firstpath tests/outside/relays.py DIR
"""

import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path


def holds(capture, case, engine):
    profile, flags = capture.with_suffix(".toml"), case.get("flags", [])
    line = [os.environ.get("FIRSTPATH", "firstpath"), "receive", capture, *flags]
    line += ["--profile", profile, "--engine", engine, "--json"]
    run = subprocess.run(line, capture_output=True, text=True, check=False)
    is_sp2 = tomllib.loads(profile.read_text())["phy"].get("sp") == 2
    if engine != "float" and (flags or is_sp2):
        ok = run.returncode == 2 and "gates" in run.stderr
        found = "a refusal of its settings"
    elif run.returncode != 0:
        ok, found = False, run.stderr
    else:
        report = json.loads(run.stdout)
        per_ns = report["sample_rate_hz"] * 1e-9
        spare_ns = [
            (it["rmarker"] - case["rmarker"]) / per_ns + it["headroom_ns"]
            for it in report["packets"]
            if it["secure"]
        ]
        refusals = [it["refusal"] for it in report["packets"] if not it["secure"]]
        ok = bool(report["packets"]) and all(ns >= 0 for ns in spare_ns)
        found = f"{spare_ns} ns to spare, and the refusals {refusals}"
    print(f"{'ok' if ok else 'FAILED'}: {capture.name} on {engine} gives {found}")
    return ok


def main():
    os.environ.pop("FIRSTPATH_KEY", None)
    folder = Path(sys.argv[1]) / "relays"
    cases = tomllib.loads((folder / "expected.toml").read_text())
    results = [
        holds(folder / name, case, engine)
        for name, case in cases.items()
        for engine in ["float", "model"]
    ]
    sys.exit(0 if results and all(results) else 1)


main()
