"""Records a release, so that check.py need not build it.

In a checkout of the release, run `cargo build`, and for its four libraries:

    RUSTC_BOOTSTRAP=1 RUSTDOCFLAGS='-Zunstable-options --output-format=json
        --document-hidden-items' cargo doc --lib --no-deps

Then add it to RELEASES in common.py, and its new commands to FIELDS in surface.py.
"""

import argparse
import gzip
import json
import tarfile
import tempfile
from pathlib import Path

import rust_api
import saved
import surface
from common import HERE, RELEASES, export


def record_binary(release: str, firstpath: Path, work: Path) -> None:
    tree, made = export(release, work / "tree"), work / "made"
    facts = surface.of_commands(firstpath, tree) | surface.of_files(firstpath, tree)
    facts |= surface.of_python(tree / "python/firstpath")
    lines = (f"{json.dumps(it)}: {json.dumps(facts[it])}" for it in facts if facts[it])
    (HERE / release / "surface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")

    def anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
        return member.replace(mtime=0, uid=0, gid=0, uname="", gname="", deep=False)

    made.mkdir()
    saved.make(firstpath, made, tree)
    saved.recordings_are_secure(firstpath, made)
    with tarfile.open(HERE / release / "made.tar.gz", "w:gz") as archive:
        for path in sorted(made.iterdir()):
            archive.add(path, path.name, filter=anonymous)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("release", choices=RELEASES)
    parser.add_argument("--binary", type=Path, help="its firstpath")
    parser.add_argument("--docs", type=Path, help="the folder with rustdoc's JSON")
    args = parser.parse_args()
    (HERE / args.release).mkdir(exist_ok=True)
    if args.docs:
        packed = gzip.compress(rust_api.source(args.docs).encode(), mtime=0)
        (HERE / args.release / "api.rs.gz").write_bytes(packed)
    if args.binary:
        with tempfile.TemporaryDirectory() as work:
            record_binary(args.release, args.binary.resolve(), Path(work))


main()
