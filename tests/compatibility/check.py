"""check.py FIRSTPATH [WORD]: whatever was written against an earlier release still works.

It checks that binary, the libraries and the Python package. With WORD, it runs only the checks
that have it in their names. Each check then plants a fault, which it must catch.
The releases' sources and examples come from the history, so this needs a full clone.
"""

import functools
import gzip
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import saved
import surface
from common import HERE, RELEASES, ROOT, Facts, Failed, ask, export, run

FIRSTPATH = Path(sys.argv[1]).resolve()
WORK = tempfile.TemporaryDirectory()

# Today's `cosim`, less one function, with another's signature changed and a type's traits lost.
PLANTED_LIBRARY = """
pub use real::*;
pub mod cosim {
    pub use real::cosim::*;
    fn seeded() {}
    pub fn check() {}
    pub struct Hardware(Box<dyn Fn() + Send + Sync>);
}
"""
PLANTED_ERRORS = ("`seeded` is private", "takes 0 arguments", "unwind boundary")
# They tested that release's drivers. Their stand-ins for hardware suit only those, so they are not run.
C_TESTS = ("tests/exchange/driver_test.c", "tests/rx_bundle/settings_test.c")


def scratch() -> Path:
    return Path(tempfile.mkdtemp(dir=WORK.name))


@functools.cache
def tree(release: str) -> Path:
    return export(release, scratch() / release)


def replace(path: Path, old: str, new: str) -> None:
    if old not in path.read_text():
        raise Failed(f"{path.name} has no {old!r} in which to plant a fault")
    path.write_text(path.read_text().replace(old, new))


def unless_caught(fault: str, attempt: Callable[[], object]) -> Iterator[str]:
    try:
        attempt()
    except Failed:
        return
    yield f"a planted fault was not caught: {fault}"


@functools.cache
def libraries() -> dict[str, Path]:
    """Each library as the tests have it, so that nothing is built again."""
    build = (
        "cargo test --workspace --locked --no-run --test package --message-format=json"
    )
    messages = map(json.loads, run(build.split(), ROOT).splitlines())
    built = [it for it in messages if it["reason"] == "compiler-artifact"]
    # Of two with one name the last wins: the newer, and not that for build scripts.
    built.sort(key=lambda it: (it["profile"]["opt_level"] != "0", it["package_id"]))
    return {
        it["target"]["name"]: Path(it["filenames"][0])
        for it in built
        if {"lib", "cdylib"} & set(it["target"]["kind"])
    }


def rustc(source: Path, *flags: str, **others: Path) -> str:
    """Its errors. The metadata is left beside it."""
    externs = libraries() | others
    command: list[str | Path] = ["rustc", "--edition=2024", "--emit=metadata", *flags]
    command += [f"--extern={name}={path}" for name, path in externs.items()]
    command += ["-L", externs["serde"].parent, "--out-dir", source.parent, source]
    package = {f"CARGO_PKG_{it}": "0" for it in ("NAME", "VERSION", "DESCRIPTION")}
    done = subprocess.run(
        command,
        cwd=ROOT,
        env=os.environ | package,
        capture_output=True,
        text=True,
        check=False,
    )
    return done.stderr if done.returncode else ""


def its_rust_compiles(release: str) -> Iterator[str]:
    api, planted = scratch() / "api.rs", scratch() / "planted.rs"
    api.write_bytes(gzip.decompress((HERE / release / "api.rs.gz").read_bytes()))
    yield rustc(api, "--crate-type=lib")
    if not (tree(release) / "gen/lib.rs").exists():
        # Its command was then a user of the libraries like any other.
        yield rustc(tree(release) / "gen/main.rs", "--cap-lints=allow")

    planted.write_text(PLANTED_LIBRARY)
    yield rustc(planted, "--crate-type=lib", real=libraries()["firstpath_sim"])
    errors = rustc(
        api, "--crate-type=lib", firstpath_sim=planted.with_name("libplanted.rmeta")
    )
    yield from (
        f"a planted fault was not caught: {it}"
        for it in PLANTED_ERRORS
        if it not in errors
    )


@functools.cache
def todays_commands() -> Facts:
    return surface.of_commands(FIRSTPATH, tree(RELEASES[-1]))


def its_surface_is_kept(release: str) -> Iterator[str]:
    released = json.loads((HERE / release / "surface.json").read_text())
    today = todays_commands() | surface.of_files(FIRSTPATH, tree(release))
    today |= surface.of_python(ROOT / "python/firstpath")
    known = surface.breaks(released, today)
    yield from known
    for subject, items in released.items():
        lost = [it for it in today.get(subject, []) if it != items[0]]
        if not known and not surface.breaks(released, today | {subject: lost}):
            yield f"a planted fault was not caught: a loss from `{subject}`"


def its_files_still_work(release: str) -> Iterator[str]:
    def unpacked() -> Path:
        folder = scratch()
        run(["tar", "-xzf", HERE / release / "made.tar.gz"], folder)
        return folder

    for use, file, old, new in saved.USES:
        use(FIRSTPATH, unpacked())
        # Once is enough, and the newest release has every kind of file.
        if release == RELEASES[-1]:
            folder = unpacked()
            replace(folder / file, old, new)
            yield from unless_caught(
                use.__name__, functools.partial(use, FIRSTPATH, folder)
            )


def its_c_runs(release: str) -> Iterator[str]:
    folder = scratch()
    ask(FIRSTPATH, f"generate {tree(release)}/examples/radio.toml --out .", folder)

    def build(source: Path) -> Path:
        flags = ["-std=c99", "-Wall", "-Werror", "-Idriver", "-o", "program"]
        run(["cc", *flags, source, *folder.glob("driver/*.c")], folder)
        return folder / "program"

    def build_and_run() -> None:
        run([build(HERE / release / "program.c")], folder)

    for source in C_TESTS:
        build(tree(release) / source)
    build_and_run()
    # It still compiles, but a list of values now fills the wrong members.
    header = folder / "driver/firstpath_rx_driver.h"
    replace(header, "uint32_t channel;", "uint32_t planted, channel;")
    yield from unless_caught("a member comes first", build_and_run)


def its_python_runs(release: str) -> Iterator[str]:
    folder = scratch()
    package = shutil.copytree(ROOT / "python/firstpath", folder / "firstpath")
    native = libraries()["firstpath_python"].with_suffix(".so")
    shutil.copy(native, package / "_native.abi3.so")
    python = ["env", f"PYTHONPATH={folder}", sys.executable, "-B"]
    tests = [
        *python,
        "-m",
        "pytest",
        "-qx",
        f"{tree(release)}/python/tests/test_models.py",
    ]
    run(tests, folder)
    ask(FIRSTPATH, "make-capture --out demo --packets 1", folder)
    example = tree(release) / "examples/plot_channel.py"
    run([*python, example, "demo.profile.toml", "channel.png"], folder)

    replace(package / "__init__.py", "    sts_blocks,\n", "")
    yield from unless_caught("a function is gone", lambda: run(tests, folder))


# Each check, and the first release that had what it checks.
CHECKS = [
    (its_rust_compiles, 0),
    (its_surface_is_kept, 0),
    (its_files_still_work, 0),
    (its_c_runs, 1),
    (its_python_runs, 1),
]


def main() -> bool:
    os.environ["NO_COLOR"] = "1"
    outcomes = []
    for check, first in CHECKS:
        for release in RELEASES[first:]:
            name = f"{release} {check.__name__}"
            if not all(word in name for word in sys.argv[2:]):
                continue
            breaks: list[str] = []
            try:
                breaks.extend(filter(None, check(release)))
            except Failed as failure:
                breaks.append(str(failure))
            print(
                f"{name}: {'FAILED' if breaks else 'ok'}",
                *breaks,
                sep="\n  ",
                flush=True,
            )
            outcomes.append(not breaks)
    print(f"{sum(outcomes)} passed, {outcomes.count(False)} failed")
    return bool(outcomes) and all(outcomes)


with WORK:
    sys.exit(not main())
