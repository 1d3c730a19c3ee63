#!/usr/bin/env python3
"""Checks `receive` on DIR/real: a converter's real samples, with expected.toml.

Usage: FIRSTPATH=path/to/firstpath [ENGINE=verilator] tests/outside/real.py DIR
"""

import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

WITHIN_NS = 0.3


def holds(recording: Path, rmarker: float, engine: str) -> bool:
    line = [os.environ.get("FIRSTPATH", "firstpath"), "receive", str(recording)]
    line += ["--profile", f"{recording}.toml", "--engine", engine, "--json"]
    run = subprocess.run(line, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        ok, found = False, run.stderr
    else:
        report = json.loads(run.stdout)
        late_ns = [
            round((it["rmarker"] - rmarker) / report["sample_rate_hz"] * 1e9, 3)
            for it in report["packets"]
            if it["secure"]
        ]
        ok = len(late_ns) == 1 and abs(late_ns[0]) <= WITHIN_NS
        found = f"timestamps that are {late_ns} ns late"
    print(f"{'ok' if ok else 'FAILED'}: {recording.name} on {engine} gives {found}")
    return ok


def main() -> None:
    os.environ.pop("FIRSTPATH_KEY", None)
    folder = Path(sys.argv[1]) / "real"
    cases = tomllib.loads((folder / "expected.toml").read_text())
    engines = dict.fromkeys(["float", "model", os.environ.get("ENGINE", "verilator")])
    results = [
        holds(folder / name, case["rmarker"], engine)
        for name, case in cases.items()
        for engine in engines
    ]
    sys.exit(0 if results and all(results) else 1)


main()
