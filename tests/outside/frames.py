#!/usr/bin/env python3
"""Checks that `receive` decodes other people's frames.

DIR/frames holds packets from MathWorks' generator, each named in its description.
DIR/standard/payload_vectors.toml has their settings, and the octets of the recordings
in DIR/captures. Every mode is also sent through DIR/channels/apartment.csv: Marcin
Kolakowski, doi:10.5281/zenodo.4742391, CC BY 4.0.

Usage: FIRSTPATH=path/to/firstpath tests/outside/frames.py DIR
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

DESCRIPTION = re.compile(r"Packet (\w+) .* peaks at sample ([\d.]*\d)")
PAYLOADS = {20: "babe" * 10, 127: "ab" * 127, None: None}
SETS = {
    "bprf": (9, "bprf_1"),
    "bprf_fast_phr": (9, "bprf_1"),
    "hprf_6m81": (25, "hprf_2"),
    "hprf_7m80": (25, "hprf_2"),
    "hprf_27m2": (25, "hprf_2"),
    "hprf_31m2": (25, "hprf_2"),
}


def firstpath(*arguments):
    line = [os.environ.get("FIRSTPATH", "firstpath"), *map(str, arguments), "--json"]
    run = subprocess.run(line, capture_output=True, check=True)
    return json.loads(run.stdout)["packets"]


def receive(capture, sp, mode, octets=None):
    """The recording's packets, with `mode` and the length added to its profile."""
    text = capture.with_suffix(".toml").read_text()
    if mode:
        text = text.replace("[phy]", f'[phy]\nmode = "{mode}"')
    if octets:
        text = text.replace("[phy]", f"[phy]\npsdu_octets = {octets}")
    with tempfile.TemporaryDirectory() as scratch:
        profile = Path(scratch) / "profile.toml"
        profile.write_text(text)
        return firstpath("receive", capture, "--profile", profile, "--sp", sp)


def report(capture, ok, packets):
    fields = ["rmarker", "refusal", "frame_fault", "psdu"]
    found = [[packet[field] for field in fields] for packet in packets]
    print(f"{'ok' if ok else 'FAILED'}: {capture.stem} gives {found}")
    return ok


def generated(capture, settings):
    text = json.loads(capture.read_text())["global"]["core:description"]
    name, rmarker = DESCRIPTION.match(text).groups()
    sent = settings[name]
    packets = receive(capture, sent["sp"], sent.get("mode"), sent.get("octets"))
    ok = (
        [(it["secure"], it["psdu"]) for it in packets]
        == [(True, PAYLOADS[sent.get("octets")])]
    ) and abs(packets[0]["rmarker"] - float(rmarker)) <= 0.5
    return report(capture, ok, packets)


def recorded(capture, sent):
    packets = receive(capture, 0, sent["mode"])
    found = [(it["psdu"], it["fcs_ok"], it["refusal"]) for it in packets]
    return report(capture, found == [(sent["psdu"], True, "no_sts")], packets)


def through_rooms(mode, responses):
    """A frame of 127 octets, with each response's strongest tap at +8 dB."""
    code, name = SETS[mode]
    decoded = 0
    with tempfile.TemporaryDirectory() as scratch:
        profile, capture = Path(scratch) / "profile.toml", Path(scratch) / "room"
        phy = f'code = {code}\nchannel = 9\nset = "{name}"\nmode = "{mode}"'
        profile.write_text(f"format = 1\n[phy]\n{phy}\n")
        for seed, taps in enumerate(responses):
            flags = f"--octets 127 --packets 1 --snr-db 8 --clock-ppm 35 --seed {seed}"
            files = ["--out", capture, "--profile", profile]
            [sent] = firstpath("make-capture", *files, "--taps", taps, *flags.split())
            found = firstpath("receive", capture, "--profile", profile)
            decoded += [it["psdu"] for it in found] == [sent["psdu"]]
    ok = 0 < decoded == len(responses)
    print(f"{'ok' if ok else 'FAILED'}: {mode} decodes {decoded} of {len(responses)}")
    return ok


def main():
    os.environ.pop("FIRSTPATH_KEY", None)
    data = Path(sys.argv[1])
    vectors = tomllib.loads((data / "standard/payload_vectors.toml").read_text())
    settings = {packet["name"]: packet for packet in vectors["packet"]}
    frames = sorted((data / "frames").glob("*.sigmf-meta"))
    results = [generated(capture, settings) for capture in frames]
    recordings = {recording["name"]: recording for recording in vectors["recording"]}
    for name in ["dw1000-over-the-air", "matlab-code9"]:
        capture = data / "captures" / f"{name}.sigmf-meta"
        results.append(recorded(capture, recordings[name]))
    _, *rows = csv.reader((data / "channels/apartment.csv").read_text().splitlines())
    responses = [",".join(row[3:]) for row in rows]
    results += [through_rooms(mode, responses) for mode in SETS]
    sys.exit(0 if frames and all(results) else 1)


main()
