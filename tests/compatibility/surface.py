"""What a program can depend on, read from a binary that runs in the first release's tree."""

import json
import re
import shlex
import subprocess

KEY = "14148674d1d336aaf86050a814eb220f"
MINIMAL = "examples/minimal.toml"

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
    "range 0xffffff0000 500000 64397600 63836326 191631526 192197062",
    "make-capture --out demo --packets 1 --forge 40",
    "receive demo.sigmf-meta --profile demo.profile.toml --vector packet.toml --plot demo.svg",
    "make-capture --out qorvo --packets 1 --profile examples/profiles/bprf-qorvo.toml",
    "make-capture --out hprf --packets 1 --profile examples/profiles/hprf.toml --key-file key.txt",
    "report absent.toml",
]

# These fields must keep their values too.
VALUES = {
    f"sts --key {KEY} --v {KEY} --blocks 2": "blocks|next_v",
    "threshold --rho 1e-6 --pulses 8192 --bound binomial --clamp-bits 1": "threshold",
    "threshold --rho 2^-30 --pulses 4096 --bound energy --candidates 4": "threshold",
    "cosim tests/vectors/*.toml --engine model": "metric|energy|accept",
}


class Failed(Exception):
    pass


def run(command, folder, allowed=(0,)):
    done = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, check=False
    )
    if done.returncode not in allowed:
        shown = shlex.join(map(str, command))
        raise Failed(
            f"{shown}: exit {done.returncode}\n{done.stdout[-2000:]}{done.stderr[-2000:]}"
        )
    return done.stdout


def leaves(value, path=""):
    """Each path in a JSON value, with what is there."""
    yield path, value
    # Which cells there are is up to Yosys.
    if isinstance(value, dict) and not path.endswith(".cells"):
        for key, inner in value.items():
            yield from leaves(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from leaves(inner, f"{path}[]")


def fields(value):
    names = {bool: "bool", int: "number", float: "number", str: "string"}
    found = [(path, names.get(type(it))) for path, it in leaves(value) if path]
    return sorted(
        {path for path, _ in found} | {f"{path} {kind}" for path, kind in found if kind}
    )


def flags(help_text):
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


def bundle(folder, name):
    """Its files apart from inner modules, its tops' ports, and the driver's names and numbers."""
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
    header = re.sub(
        r"(?s) */\*.*?\*/", "", (folder / f"driver/{name}_regs.h").read_text()
    )
    defines = re.findall(rf"#define {name.upper()}_(.*)", header)
    # Only the values at the top depend on the core, so one core's map will do.
    shown = [
        it
        for it in defines
        if name == "firstpath" or re.match(r"[A-Z_]+_VALUE |LANES", it)
    ]
    yield "registers", [it for it in shown if not it.startswith("VERSION_VALUE")]
    if name == "firstpath":
        header = re.sub(
            r"(?s)/\*.*?\*/|#[^\n]*",
            "",
            (folder / f"driver/{name}_driver.h").read_text(),
        )
        statuses = re.findall(
            r"FIRSTPATH_\w+", re.search(r"(?s)enum \{.*?\}", header)[0]
        )
        yield (
            "statuses",
            [f"{status} {number}" for number, status in enumerate(statuses)],
        )
        declared = re.findall(r"[^;{}]*;", header)
        yield "driver", [" ".join(it.split()) for it in declared]


def of(firstpath, tree):
    def ask(line, allowed=(0,)):
        words = []
        for word in line.split():
            words += (
                sorted(str(it.relative_to(tree)) for it in tree.glob(word))
                if "*" in word
                else [word]
            )
        return json.loads(run([firstpath, *words, "--json"], tree, allowed))

    facts = {}
    listed = run([firstpath, "--help"], tree).split("Commands:")[1].split("\n\n")[0]
    for command in re.findall(r"(?m)^  (?!help)([\w-]+)", listed):
        facts[f"flags of {command}"] = flags(run([firstpath, command, "--help"], tree))

    (tree / "key.txt").write_text(KEY)
    for line in FIELDS:
        facts[f"fields of {line}"] = fields(
            ask(line, (2,) if "absent" in line else (0,))
        )
    for line, names in VALUES.items():
        found = [it for it in leaves(ask(line)) if re.search(rf"\.({names})$", it[0])]
        facts[f"values of {line}"] = [
            f"{index}{path} {it}" for index, (path, it) in enumerate(found)
        ]

    for path in sorted(tree.glob("examples/*.toml")):
        name = ask(f"generate examples/{path.name} --out {path.stem}")["tops"][
            0
        ].removesuffix("_sts")
        facts |= {
            f"{path.stem}: {subject}": items
            for subject, items in bundle(tree / path.stem, name)
        }
    for path in sorted(tree.glob("examples/scenarios/*.toml")):
        points = ask(f"simulate {path.relative_to(tree)} --trials 4")["points"]
        facts[f"points of {path.name}"] = [f"{it['snr_db']} dB" for it in points]
    for path in sorted(tree.glob("tests/receive/captures/*.sigmf-meta")):
        stem = path.relative_to(tree).with_suffix("")
        packets = ask(f"receive {stem}.sigmf-meta --profile {stem}.toml")["packets"]
        facts[f"verdicts of {stem.name}"] = [
            f"{index} {it['secure']}" for index, it in enumerate(packets)
        ]
    return facts


def breaks(released, today):
    """Anything may be added, except a port of a released top."""
    found = []
    for subject, items in released.items():
        now = today.get(subject, [])
        found += [f"{subject}: `{it}` is gone" for it in items if it not in now]
        if ": ports of" in subject and [it for it in now if it in items] != now:
            found.append(f"{subject}: there is a new port")
    return found
