"""The releases, and how their trees and programs are got at."""

import json
import shlex
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
# Oldest first. Each has a folder here, which record.py fills.
RELEASES = ("484bc08", "aef48c5")

# What a program can depend on, by subject.
Facts = dict[str, list[str]]


class Failed(Exception):
    pass


def run(
    command: Sequence[str | Path], folder: Path, allowed: Sequence[int] = (0,)
) -> str:
    done = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, check=False
    )
    if done.returncode not in allowed:
        shown = shlex.join(map(str, command))[:400]
        raise Failed(
            f"{shown}: exit {done.returncode}\n{done.stdout[-2000:]}{done.stderr[-4000:]}"
        )
    return done.stdout


def ask(firstpath: Path, line: str, folder: Path, allowed: Sequence[int] = (0,)) -> Any:
    """The JSON of one command, in which `*` matches files."""
    words: list[str] = []
    for word in line.split():
        matches = folder.glob(word) if "*" in word else []
        words += sorted(str(it.relative_to(folder)) for it in matches) or [word]
    return json.loads(run([firstpath, *words, "--json"], folder, allowed))


def export(release: str, folder: Path) -> Path:
    """Puts a release's tree in `folder`."""
    archive = subprocess.run(
        ["git", "archive", release], cwd=ROOT, capture_output=True, check=False
    )
    if archive.returncode:
        sys.exit(f"This clone lacks the commit {release}. Run: git fetch --unshallow")
    folder.mkdir(parents=True)
    subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
    return folder
