"""Whatever was written against the first release still works.

    check.py FIRSTPATH              checks this binary, and the three libraries
    check.py --record FIRSTPATH     rewrites released.json and made.tar.gz from the release's binary

The release's sources and examples come from the history, so this needs a full clone.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import surface
from surface import run

RELEASE = "484bc08"
HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
LIBRARIES = ("model", "hdl", "sim")
# Small, with more than one of everything and no default width.
CORE = """format = 1
name = "radio"
[core]
sample_bits = 12
cancel_taps = 3
cancel_frac_bits = 1
weight_bits = 7
lanes = 2
"""


def export(folder):
    """The release's tree."""
    archive = subprocess.run(
        ["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=False
    )
    if archive.returncode:
        sys.exit(f"This clone lacks the commit {RELEASE}. Run: git fetch --unshallow")
    folder.mkdir(parents=True, exist_ok=True)
    subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)


def compile_errors(source, sim):
    """What rustc says of the release's command and benchmarks, on today's libraries."""
    manifest = run(["git", "show", f"{RELEASE}:Cargo.toml"], ROOT)
    manifest = re.sub(r"(?m)^(default-)?members = .*\n", "", manifest)
    for name in LIBRARIES:
        path = sim if name == "sim" else ROOT / name
        line = f"firstpath-{name} = {{ path = {json.dumps(str(path))} }}"
        manifest = re.sub(
            rf"(?m)^firstpath-{name} = .*", lambda _, it=line: it, manifest
        )
    (source / "Cargo.toml").write_text(manifest)
    # The same versions and the same folder, so that most of the work is already done.
    shutil.copy(ROOT / "Cargo.lock", source)
    metadata = run(["cargo", "metadata", "--no-deps", "--format-version=1"], ROOT)
    target = json.loads(metadata)["target_directory"]
    command = ["cargo", "check", "--bins", "--benches", "--target-dir", target]
    command += ["--manifest-path", source / "Cargo.toml", "--message-format=short"]
    done = subprocess.run(
        command, cwd=ROOT, capture_output=True, text=True, check=False
    )
    return [done.stderr] if done.returncode else []


def its_code_compiles(work):
    source = work / "source"
    export(source)
    for name in (*LIBRARIES, "tests"):
        shutil.rmtree(source / name)
    if errors := compile_errors(source, ROOT / "sim"):
        return errors

    # A planted fault: the same library, but for one of its old paths.
    planted = work / "planted"
    (planted / "src").mkdir(parents=True)
    (planted / "src/lib.rs").write_text("pub use real::*;\nmod vector {}\n")
    (planted / "Cargo.toml").write_text(
        '[package]\nname = "firstpath-sim"\nversion = "0.0.0"\nedition = "2024"\n'
        f'[dependencies]\nreal = {{ package = "firstpath-sim", path = {json.dumps(str(ROOT / "sim"))} }}\n'
    )
    caught = any(
        "vector::Vector" in it or "`vector`" in it
        for it in compile_errors(source, planted)
    )
    return [] if caught else ["a library that lacks `vector` was not caught"]


def its_surface_is_kept(firstpath, work):
    released = json.loads((HERE / "released.json").read_text())
    today = surface.of(firstpath, work)
    if breaks := surface.breaks(released, today):
        return breaks
    missed = []
    for subject, items in released.items():
        if not surface.breaks(
            released, today | {subject: [it for it in today[subject] if it != items[0]]}
        ):
            missed.append(f"a planted loss from `{subject}` was not caught")
    return missed


def what_it_made_still_works(firstpath, work):
    run(["tar", "-xzf", HERE / "made.tar.gz"], work)
    run([firstpath, "merge", "shard-1.json", "shard-2.json"], work)
    # Its Verilog and today's both equal the cycle models, so they equal each other.
    kinds = "--kind=multipath,wipe,reset,bad-start,bus"
    run(
        [firstpath, "vector", "radio.toml", "--out=v", "--segment-length=16", kinds],
        work,
    )
    for top in ("core", "axi"):
        vectors = sorted(work.glob("v/*.toml"))
        run([firstpath, "cosim", *vectors, "--rtl=bundle", "--top", top], work)

    # Its list of files is understood, and its testbench passes on today's Verilog.
    shutil.copytree(work / "bundle/sim", work / "sim")
    run([firstpath, "generate", "radio.toml", "--out=bundle"], work)
    rtl = sorted(work.glob("bundle/rtl/*.v"))
    run(["iverilog", "-s", "radio_tb", "-o", "tb", "sim/radio_tb.v", *rtl], work)
    run(["vvp", "tb"], work)
    return [
        f"{it} was taken for an edited file" for it in work.glob("bundle/**/*.edited")
    ]


def record(firstpath, work):
    (work / "radio.toml").write_text(CORE)
    run([firstpath, "generate", "radio.toml", "--out=bundle"], work)
    for index in (1, 2):
        shard = ["examples/scenarios/paper.toml", "--trials=40", f"--shard={index}/2"]
        text = run([firstpath, "simulate", *shard, "--json"], work)
        (work / f"shard-{index}.json").write_text(text)

    def anonymous(member):
        return member.replace(mtime=0, uid=0, gid=0, uname="", gname="", deep=False)

    with tarfile.open(HERE / "made.tar.gz", "w:gz") as archive:
        for name in ("radio.toml", "bundle", "shard-1.json", "shard-2.json"):
            archive.add(work / name, name, filter=anonymous)
    facts = surface.of(firstpath, work).items()
    lines = (f"{json.dumps(subject)}: {json.dumps(items)}" for subject, items in facts)
    (HERE / "released.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def main():
    firstpath = Path(sys.argv[-1]).resolve()
    os.environ["NO_COLOR"] = "1"
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        export(work / "tree")
        if "--record" in sys.argv:
            return record(firstpath, work / "tree")
        (work / "made").mkdir()
        checks = [
            (its_code_compiles, work),
            (its_surface_is_kept, firstpath, work / "tree"),
            (what_it_made_still_works, firstpath, work / "made"),
        ]
        failed = 0
        for check, *arguments in checks:
            try:
                breaks = check(*arguments)
            except surface.Failed as failure:
                breaks = [str(failure)]
            print(
                f"{check.__name__}: {'FAILED' if breaks else 'ok'}",
                *breaks,
                sep="\n  ",
                flush=True,
            )
            failed += bool(breaks)
    print(f"{len(checks) - failed} passed, {failed} failed")
    return failed > 0


sys.exit(main())
