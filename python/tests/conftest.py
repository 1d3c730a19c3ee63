import json
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def repo():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def command():
    """Runs the package's command with --json, and gives its one object."""

    def run(*words, status=0):
        line = [sys.executable, "-m", "firstpath", *map(str, words), "--json"]
        done = subprocess.run(line, capture_output=True, text=True, check=False)
        assert done.returncode == status, done.stderr
        return json.loads(done.stdout)

    return run


@pytest.fixture
def profile(tmp_path):
    """Short packets."""
    path = tmp_path / "p.toml"
    path.write_text(
        "[phy]\ncode = 25\nsync_symbols = 32\nsfd = 2\nchannel = 9\n"
        f"[sts]\nkey = '{'ab' * 16}'\nv = '{1:032x}'\nsegment_length = 16\n"
    )
    return path
