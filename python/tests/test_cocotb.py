"""The bench in tests/cosim/cocotb, on Verilog and vectors from the package's own command."""

import subprocess
import sys

import pytest

# Small enough for Icarus, with more than one of everything and no default width.
SMALL = """format = 1
name = "radio"
[core]
sample_bits = 12
cancel_taps = 3
cancel_frac_bits = 1
weight_bits = 7
lanes = 2
"""
OPTIONS = "sequential = true\nsecure_bus = true\n"


@pytest.fixture
def bench(command, repo, tmp_path):
    def run(config, *words, plant=None):
        path = tmp_path / "core.toml"
        path.write_text(config)
        command("generate", path, "--out", tmp_path / "out")
        command("vector", path, "--out", tmp_path / "vectors", "--segment-length", 16)
        if plant:
            sbox = tmp_path / "out/rtl/radio_sbox.v"
            assert plant[0] in sbox.read_text()
            sbox.write_text(sbox.read_text().replace(*plant))
        line = [sys.executable, repo / "tests/cosim/cocotb/run.py", *words]
        done = subprocess.run(
            line, cwd=tmp_path, capture_output=True, text=True, check=False
        )
        assert done.returncode == bool(plant), done.stdout + done.stderr
        return done.stdout

    return run


def test_the_buses(bench):
    assert "TESTS=7 PASS=7 FAIL=0 SKIP=0" in bench(SMALL)


def test_a_sequential_core_on_a_secure_bus(bench):
    assert "TESTS=2 PASS=2 FAIL=0 SKIP=0" in bench(SMALL + OPTIONS, "test_options")


def test_the_generator_clock_for_clock(bench):
    assert "TESTS=1 PASS=1" in bench(SMALL, "test_ports", "sts")


def test_the_core_clock_for_clock(bench):
    assert "TESTS=1 PASS=1" in bench(SMALL + OPTIONS, "test_ports", "core")


def test_the_scoreboard_catches_a_wrong_sbox(bench):
    plant = ("word = 8'he", "word = 8'hd")
    assert "TESTS=1 PASS=0 FAIL=1" in bench(SMALL, "test_ports", "core", plant=plant)
