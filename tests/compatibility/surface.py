"""What a program can depend on, as lists of facts that a later release must still have."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common import Facts, ask, run

KEY = "14148674d1d336aaf86050a814eb220f"
MINIMAL = "examples/minimal.toml"
TIMES = "0xffffff0000 500000 64397600 63836326 191631526 192197062"

# Each is run with --json. Its fields, and their types, must stay.
FIELDS = [
    "init new.toml",
    "completions bash",
    f"generate {MINIMAL} --out generated",
    f"build {MINIMAL} --out built",
    f"report {MINIMAL} --top core --depth 1",
    "sweep examples/sign.toml --vary lanes=1 --trials 200 --snr-db 0 --rho 2^-30 --out swept",
    f"vector {MINIMAL} --out vectors --kind clean --seed 2 --prf bprf --segment-length 16",
    "cosim vectors/clean-2.toml --engine cycle --vcd run.vcd --junit run.xml",
    f"prove {MINIMAL} --property range --out proofs",
    "threshold --rho 2^-48 --pulses 8192 --bound energy --snr-db -20",
    "simulate examples/scenarios/paper.toml --trials 20 --threads 1 --csv s.csv --plot s.svg",
    "simulate examples/scenarios/default-core.toml --save-trial 1 --out trial",
    f"range {TIMES}",
    "make-capture --out demo --packets 1 --forge 40",
    "receive demo.sigmf-meta --profile demo.profile.toml --vector packet.toml --plot demo.svg",
    "make-capture --out qorvo --packets 1 --profile examples/profiles/bprf-qorvo.toml",
    "make-capture --out hprf --packets 1 --profile examples/profiles/hprf.toml --key-file key.txt",
    "report absent.toml",
    # Since aef48c5.
    "generate examples/radio.toml --out radio",
    "cosim --top rx --kind short --engine verilator",
    f"range {TIMES} --headroom-ns 3,3,3",
    "receive demo --profile demo.profile.toml --engine model",
    "receive demo --profile demo.profile.toml --look-back 1 --annotate noted.sigmf-meta",
    "make-capture --out frame --packets 1 --sp 1",
    "receive frame --profile frame.profile.toml --pcap frame.pcapng",
    "make-capture --out fira --packets 1 --profile examples/profiles/fira-dynamic.toml",
    "receive fira --profile examples/profiles/fira-dynamic.toml",
    "sts --profile examples/profiles/fira-dynamic.toml --block 7 --round 1 --slot 2 --show-key",
    "transmit --profile examples/profiles/bprf-qorvo.toml --out sent --chips chips.txt",
    "exchange --distance-m 7.77 --clock-ppm 20 --plot exchange.svg",
    "exchange --distance-m 7.77 --attack forged_sync --lose final",
    "simulate examples/scenarios/whole-receiver.toml --trials 4",
    "simulate examples/scenarios/gates.toml --trials 2",
    "simulate examples/scenarios/relay.toml --save-trial 1 --out relayed",
]

# These fields must keep their values too.
VALUES = {
    f"sts --key {KEY} --v {KEY} --blocks 2": "blocks|next_v",
    "threshold --rho 1e-6 --pulses 8192 --bound binomial --clamp-bits 1": "threshold",
    "threshold --rho 2^-30 --pulses 4096 --bound energy --candidates 4": "threshold",
    "cosim tests/vectors/*.toml --engine model": "metric|energy|accept",
    "sts --profile examples/profiles/fira-dynamic.toml --slot 1 --show-key": "key|v|blocks",
}

# aef48c5 listed these, and refused each.
NEVER_WORKED = r"flags of cosim --top (sts|tx|radio|selftest|radio_selftest)"


def leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Each path in a JSON value, with what is there."""
    yield path, value
    # Which cells there are is up to Yosys, and a histogram's keys are results.
    if isinstance(value, dict) and not path.endswith(".cells"):
        for key, inner in value.items():
            if not key.isdigit():
                yield from leaves(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from leaves(inner, f"{path}[]")


def fields(value: Any) -> list[str]:
    names = {bool: "bool", int: "number", float: "number", str: "string"}
    found = [(path, names.get(type(it))) for path, it in leaves(value) if path]
    return sorted(
        {path for path, _ in found} | {f"{path} {kind}" for path, kind in found if kind}
    )


def flags(help_text: str) -> list[str]:
    """Each flag, and each of its listed values."""
    found = []
    for flag, text in re.findall(
        r"(?ms)^ {2,6}(?:-\w, )?(--[\w-]+)(.*?)(?=^ {2,6}-[-\w]|\Z)", help_text
    ):
        listed = re.search(r"\[possible\s+values:([^\]]*)", text)
        values = (
            re.findall(r"[\w-]+", listed[1])
            if listed
            else re.findall(r"(?m)^ +- ([\w-]+):", text)
        )
        found += [flag, *(f"{flag} {value}" for value in values)]
    return found


def of_commands(firstpath: Path, tree: Path) -> Facts:
    """The flags and the JSON. `tree` is the newest release's."""
    facts = {}
    listed = run([firstpath, "--help"], tree).split("Commands:")[1].split("\n\n")[0]
    for command in re.findall(r"(?m)^  (?!help)([\w-]+)", listed):
        subject = f"flags of {command}"
        given = flags(run([firstpath, command, "--help"], tree))
        facts[subject] = [
            it for it in given if not re.fullmatch(NEVER_WORKED, f"{subject} {it}")
        ]

    (tree / "key.txt").write_text(KEY)
    for line in FIELDS:
        status = 2 if "absent" in line else 1 if "--lose" in line else 0
        facts[f"fields of {line}"] = fields(ask(firstpath, line, tree, (0, status)))
    for line, names in VALUES.items():
        found = leaves(ask(firstpath, line, tree))
        kept = [it for it in found if re.search(rf"\.({names})$", it[0])]
        facts[f"values of {line}"] = [
            f"{index}{path} {it}" for index, (path, it) in enumerate(kept)
        ]
    return facts


def without_comments(path: Path) -> str:
    return re.sub(r"(?s) */\*.*?\*/", "", path.read_text())


def declarations(header: Path) -> Iterator[tuple[str, list[str]]]:
    """A driver's statuses with their numbers, its members and prototypes, and its macros."""
    text = without_comments(header)
    yield "macros", re.findall(r"#define (.*)", text)
    text = re.sub(r"#[^\n]*", "", text)
    enums = re.findall(r"(?s)enum \{.*?\}", text)
    yield (
        "statuses",
        [
            f"{name} {n}"
            for it in enums
            for n, name in enumerate(re.findall(r"FIRSTPATH_\w+", it))
        ],
    )
    # A session's members are the driver's own.
    text = re.sub(r"struct \{[^}]*\}( \w+_session;)", r"struct {}\1", text)
    yield "driver", [" ".join(it.split()) for it in re.findall(r"[^;{}]*;", text)]


def bundle(folder: Path, name: str) -> Iterator[tuple[str, list[str]]]:
    """Its files apart from inner modules, its tops' ports, and the drivers' names and numbers."""
    tops = [it.stem for it in sorted(folder.glob("*.f"))]
    files = [it.relative_to(folder) for it in sorted(folder.rglob("*")) if it.is_file()]
    yield (
        "files",
        [str(it) for it in files if it.parent.name != "rtl" or it.stem in tops],
    )
    for top in tops:
        text = re.sub(r"//.*", "", (folder / f"rtl/{top}.v").read_text())
        ports = re.findall(
            r"\b(input|output) +(?:wire|reg) +(?:signed +)?(\[\d+:0\])? *(\w+)", text
        )
        yield f"ports of {top}", [" ".join(filter(None, port)) for port in ports]
    for header in sorted(folder.glob("driver/*_regs.h")):
        stem = header.name.removesuffix("_regs.h")
        of = "" if stem == name else f" of {stem}"
        defines = re.findall(rf"#define {stem.upper()}_(.*)", without_comments(header))
        # Only the values at the top depend on the core, so one core's map will do.
        shown = [
            it
            for it in defines
            if name == "firstpath" or re.match(r"[A-Z_]+_VALUE |LANES", it)
        ]
        yield (
            f"registers{of}",
            [it for it in shown if not re.match(r"VERSION\w*_VALUE", it)],
        )
        if name == "firstpath":
            for subject, items in declarations(header.with_name(f"{stem}_driver.h")):
                yield subject + of, items


def of_files(firstpath: Path, tree: Path) -> Facts:
    """What becomes of a release's own configurations, scenarios and recordings."""
    facts = {}
    for path in sorted(tree.glob("examples/*.toml")):
        made = ask(
            firstpath, f"generate examples/{path.name} --out made/{path.stem}", tree
        )
        name = made["tops"][0].removesuffix("_sts")
        for subject, items in bundle(tree / "made" / path.stem, name):
            facts[f"{path.stem}: {subject}"] = items
    for path in sorted(tree.glob("examples/scenarios/*.toml")):
        line = f"simulate {path.relative_to(tree)} --trials 1"
        points = ask(firstpath, line, tree)["points"]
        facts[f"points of {path.name}"] = [f"{it['snr_db']} dB" for it in points]
    for path in sorted(tree.glob("tests/receive/captures/*.sigmf-meta")):
        stem = path.relative_to(tree).with_suffix("")
        line = f"receive {stem}.sigmf-meta --profile {stem}.toml"
        facts[f"verdicts of {stem.name}"] = [
            f"{index} {it['secure']}"
            for index, it in enumerate(ask(firstpath, line, tree)["packets"])
        ]
    return facts


def signature(name: str, function: ast.FunctionDef) -> Iterator[str]:
    given = function.args
    ordered = [it.arg for it in given.posonlyargs + given.args]
    required = ordered[: len(ordered) - len(given.defaults)]
    required += [
        it.arg for it, v in zip(given.kwonlyargs, given.kw_defaults) if v is None
    ]
    yield f"{name} requires {', '.join(required)}"
    yield from (f"{name} takes {it} at {n}" for n, it in enumerate(ordered))
    yield from (f"{name} takes {it.arg}" for it in given.args + given.kwonlyargs)


def of_python(package: Path) -> Facts:
    """Each public name, with its parameters or its members."""
    modules = {
        it.stem: ast.parse(it.read_text()).body for it in sorted(package.glob("*.py*"))
    }

    def find(module: str, name: str) -> ast.stmt | None:
        for it in modules[module]:
            if isinstance(it, ast.FunctionDef | ast.ClassDef) and it.name == name:
                return it
            if isinstance(it, ast.ImportFrom) and name in (a.name for a in it.names):
                inner = (it.module or "").removeprefix("firstpath.")
                return find(inner, name) if inner in modules else None
        return None

    def describe(module: str, name: str, node: ast.stmt | None) -> Iterator[str]:
        yield name
        if isinstance(node, ast.FunctionDef):
            yield from signature(name, node)
        elif isinstance(node, ast.ClassDef):
            bases = [ast.unparse(it) for it in node.bases]
            yield from (f"{name} is a {it}" for it in bases if not it.startswith("_"))
            for base in filter(lambda it: it.startswith("_"), bases):
                yield from describe(module, name, find(module, base))
            members = [
                ast.unparse(it.target)
                for it in node.body
                if isinstance(it, ast.AnnAssign)
            ]
            yield from (f"{name}.{it}" for it in members if not it.startswith("_"))
            if "NamedTuple" in bases:
                yield f"{name} unpacks to {', '.join(members)}"
            for it in node.body:
                if isinstance(it, ast.FunctionDef) and not re.match("_[^_]", it.name):
                    yield from describe(module, f"{name}.{it.name}", it)

    facts = {}
    for module, body in modules.items():
        lists = [it for it in body if isinstance(it, ast.Assign)]
        listed = [it.value for it in lists if ast.unparse(it.targets[0]) == "__all__"]
        if listed and not re.match("_[^_]", module):
            names = ast.literal_eval(listed[0])
            found = (it for n in names for it in describe(module, n, find(module, n)))
            facts[f"python {module}"] = list(dict.fromkeys(found))
    return facts


def breaks(released: Facts, today: Facts) -> list[str]:
    """Anything may be added, except a port of a released top."""
    found = []
    for subject, items in released.items():
        now = today.get(subject, [])
        found += [f"{subject}: `{it}` is gone" for it in items if it not in now]
        if ": ports of" in subject and [it for it in now if it in items] != now:
            found.append(f"{subject}: there is a new port")
    return found
