#!/usr/bin/env python3
"""Checks the receiver in gates on DIR/captures, DIR/frames and DIR/channels/apartment.csv.

The channels are from Marcin Kolakowski, "UWB Channel Impulse Responses Registered in a Furnished
Apartment", doi:10.5281/zenodo.4742391, CC BY 4.0.

Usage: FIRSTPATH=path/to/firstpath [ENGINE=verilator] tests/outside/gates.py DIR
"""

import csv
import json
import os
import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ENGINE = os.environ.get("ENGINE", "verilator")
# The gates track the carrier with a loop, and do not fit a line to all of SYNC.
CFO_ROOM_HZ = 1500
FRAME_ROOM_SAMPLES = 1


def firstpath(*words):
    line = [os.environ.get("FIRSTPATH", "firstpath"), *map(str, words), "--json"]
    run = subprocess.run(line, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        sys.exit(run.stderr)
    return json.loads(run.stdout)


def receive(capture, profile, engine=ENGINE):
    """The one packet in a capture, or {} if there are more or none, or the model differs."""
    found = [
        firstpath("receive", capture, "--profile", profile, "--engine", it)["packets"]
        for it in {engine, "model"}
    ]
    return found[0][0] if found[0] == found[-1] and len(found[0]) == 1 else {}


def holds(label, value, wanted):
    if isinstance(wanted, list):
        ok = value is not None and wanted[0] <= value <= wanted[1]
    else:
        ok = value == wanted
    print(f"{'ok' if ok else 'FAILED'}: {label} is {value}, wanted {wanted}")
    return ok


def captures(folder):
    expected = tomllib.loads((folder / "expected.toml").read_text())
    yield holds("the number of captures", len(expected), 9)
    for name, fields in expected.items():
        packet = receive(folder / name, folder / f"{name}.toml")
        for field, wanted in fields.items():
            if field == "cfo_hz":
                wanted = [wanted[0] - CFO_ROOM_HZ, wanted[1] + CFO_ROOM_HZ]
            yield holds(f"{name} {field}", packet.get(field), wanted)


def frames(folder):
    count = 0
    for path in sorted(folder.glob("*.sigmf-meta")):
        about = json.loads(path.read_text())["global"]["core:description"]
        if re.search(r"SP[13]", about):
            count += 1
            truth = float(re.search(r"at sample (\d+\.\d+)", about)[1])
            found = receive(path, path.with_suffix(".toml")).get("rmarker")
            wanted = [truth - FRAME_ROOM_SAMPLES, truth + FRAME_ROOM_SAMPLES]
            yield holds(f"{path.stem} rmarker", found, wanted)
    yield holds("the number of SP1 and SP3 frames", count, 5)


def channels(path, scratch):
    """With its strongest tap 15 dB above the noise, each must give a timestamp between its first
    tap and 4 samples after the leading edge that the measuring chip reported."""
    rows = list(csv.reader(path.read_text().splitlines()))[1:]
    yield holds("the number of channels", len(rows), 15)
    stem = scratch / "room"
    for index, (position, _, edge, *taps) in enumerate(rows):
        for turn, ppm in enumerate([-31, 0, 17]):
            flags = f"--snr-db 15 --clock-ppm {ppm} --packets 1 --seed {position}"
            made = firstpath(
                "make-capture", "--out", stem, "--taps", ",".join(taps), *flags.split()
            )
            # Each channel goes through the gates at one of the offsets.
            engine = ENGINE if turn == index % 3 else "model"
            found = receive(stem, f"{stem}.profile.toml", engine).get("rmarker")
            delay = found and round(found - made["packets"][0]["rmarker"], 2)
            label = f"the delay at position {position}, {ppm} ppm, on {engine}"
            yield holds(label, delay, [0, float(edge) + 4])


def main():
    os.environ.pop("FIRSTPATH_KEY", None)
    data = Path(sys.argv[1])
    with tempfile.TemporaryDirectory() as scratch:
        results = [
            *captures(data / "captures"),
            *frames(data / "frames"),
            *channels(data / "channels" / "apartment.csv", Path(scratch)),
        ]
    sys.exit(0 if all(results) else 1)


main()
