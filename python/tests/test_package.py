import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import firstpath


def python(*words, cwd=None):
    line = [sys.executable, *map(str, words)]
    return subprocess.run(line, capture_output=True, text=True, check=False, cwd=cwd)


def test_the_command_has_its_name_version_and_exit_statuses(command):
    version = python("-m", "firstpath", "--version")
    assert (version.returncode, version.stdout) == (
        0,
        f"firstpath {firstpath.__version__}\n",
    )
    assert "no-such" in command("no-such", status=2)["error"]


def test_ctrl_c_ends_the_command_quietly_and_leaves_nothing(tmp_path):
    line = [
        sys.executable,
        "-m",
        "firstpath",
        "make-capture",
        "--out",
        "c",
        "--packets",
        "9999",
    ]
    with subprocess.Popen(line, cwd=tmp_path, stderr=subprocess.PIPE) as running:
        while not any(tmp_path.iterdir()) and running.poll() is None:
            time.sleep(0.01)
        running.send_signal(signal.SIGINT)
        assert (running.stderr.read(), running.wait()) == (b"", -signal.SIGINT)
    assert not any(tmp_path.iterdir())


def test_the_stubs_fit_the_native_module(tmp_path):
    # In a package of their own, so that NumPy's types need not be read.
    ours, copy = Path(firstpath.__file__).parent, tmp_path / "firstpath"
    copy.mkdir()
    (copy / "__init__.py").touch()
    for path in ours.glob("_native.*"):
        shutil.copy(path, copy)
    stubs = copy / "_native.pyi"
    stubs.write_text(stubs.read_text() + "def planted() -> None: ...\n")
    done = python("-m", "mypy.stubtest", "--concise", "firstpath._native", cwd=tmp_path)
    assert [line.split()[0] for line in done.stdout.splitlines()] == [
        "firstpath._native.planted"
    ], done.stdout


def test_the_example_plots_a_channel_and_its_verdicts(repo, profile):
    out = profile.with_name("channel.svg")
    done = python(repo / "examples/plot_channel.py", profile, out)
    found = re.fullmatch(
        r"RMARKER (\S+), with [1-9]\d* earlier rejected\n", done.stdout
    )
    assert found, done.stderr
    assert abs(float(found[1]) - firstpath.waveform(profile).rmarker) < 0.5
    assert "Accepted by the STS" in out.read_text()


def test_the_manuals_code_runs(repo, tmp_path):
    (tmp_path / "examples").symlink_to(repo / "examples")
    blocks = re.findall(
        r"```python\n(.*?)```", (repo / "docs/library.md").read_text(), re.DOTALL
    )
    done = python("-c", "\n".join(blocks), cwd=tmp_path)
    assert blocks and done.returncode == 0, done.stderr
