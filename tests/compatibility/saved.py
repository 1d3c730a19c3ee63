"""Files that a release wrote or read, and what must still be done with them."""

import shutil
from pathlib import Path

from common import Failed, ask, run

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
PROFILE = """[phy]
code = 25
sync_symbols = 32
sfd = 2
channel = 9
[sts]
segment_length = 16
"""
KEY, V = "000102030405060708090a0b0c0d0e0f", "00112233445566770000000100000000"
# The same entry, in each of the forms that were documented.
KEY_LISTS = {
    "bare": f"{KEY},{V}\n",
    "headed": f"key,v\n# poll\n{KEY},{V}\n",
    "columns": f"slot;v;key\r\n1;{V};{KEY}\r\n",
    "spaced": f"0x{KEY}\t0x{V}  # poll\n",
}


def make(firstpath: Path, folder: Path, tree: Path) -> None:
    """Has a release's own binary fill `folder`."""
    (folder / "radio.toml").write_text(CORE)
    (folder / "packet.toml").write_text(f'{PROFILE}key = "{KEY}"\nv = "{V}"\n')
    for name, text in KEY_LISTS.items():
        (folder / f"{name}.csv").write_text(text)
        (folder / f"{name}.list.toml").write_text(f'{PROFILE}key_list = "{name}.csv"\n')
    shutil.copy(tree / "examples/scenarios/paper.toml", folder)
    for line in (
        "init",
        "generate radio.toml --out bundle",
        "vector radio.toml --out v --segment-length 16 --kind bus",
        "make-capture --out heard --profile packet.toml --packets 1 --datatype ci8 --pause-us 2",
        "receive heard --profile packet.toml --annotate noted.sigmf-meta",
    ):
        ask(firstpath, line, folder)
    for index in (1, 2):
        shard = [
            "simulate",
            "paper.toml",
            "--trials=40",
            f"--shard={index}/2",
            "--json",
        ]
        (folder / f"shard-{index}.json").write_text(run([firstpath, *shard], folder))


def shards_merge(firstpath: Path, folder: Path) -> None:
    ask(firstpath, "merge shard-1.json shard-2.json", folder)


def recordings_are_secure(firstpath: Path, folder: Path) -> None:
    lines = [f"heard --profile {it.name}" for it in sorted(folder.glob("*.list.toml"))]
    lines += [
        f"{it.name} --profile packet.toml" for it in folder.glob("noted.sigmf-meta")
    ]
    for line in lines:
        packets = ask(firstpath, f"receive {line}", folder, (0, 1))["packets"]
        if [it["secure"] for it in packets] != [True]:
            raise Failed(f"receive {line}: its packet is not secure")


def verilog_equals_the_models(firstpath: Path, folder: Path) -> None:
    """Today's equals them too, so the two equal each other."""
    if not (folder / "v").exists():
        kinds = "multipath,wipe,reset,bad-start,bus"
        ask(
            firstpath,
            f"vector radio.toml --out v --segment-length 16 --kind {kinds}",
            folder,
        )
    for top in ("axi", "core"):
        ask(firstpath, f"cosim v/*.toml --rtl bundle --top {top}", folder)


def verilog_is_proved(firstpath: Path, folder: Path) -> None:
    """This property has the proof that reads every register."""
    ask(firstpath, "prove radio.toml --rtl bundle --property axi", folder)


def bundle_is_replaced(firstpath: Path, folder: Path) -> None:
    """Its list of files is understood, and its testbench passes on today's Verilog."""
    shutil.copytree(folder / "bundle/sim", folder / "sim")
    for config in folder.glob("firstpath.toml"):
        ask(firstpath, f"generate {config.name} --out initial", folder)
    ask(firstpath, "generate radio.toml --out bundle", folder)
    for path in folder.glob("bundle/**/*.edited"):
        raise Failed(f"{path} was taken for an edited file")
    rtl = sorted(folder.glob("bundle/rtl/*.v"))
    run(["iverilog", "-s", "radio_tb", "-o", "tb", "sim/radio_tb.v", *rtl], folder)
    run(["vvp", "tb"], folder)


REGISTERS = "bundle/rtl/radio_global_registers.v"
# Each use, and a fault that must fail it: a file, some text in it, and what that becomes.
USES = [
    (shards_merge, "shard-2.json", '"fingerprint": "', '"fingerprint": "0'),
    (recordings_are_secure, "bare.csv", "0e0f,", "0e0e,"),
    (verilog_equals_the_models, REGISTERS, "'h100 ", "'h200 "),
    (verilog_is_proved, REGISTERS, "'h100 ", "'h200 "),
    (bundle_is_replaced, REGISTERS, "'h100 ", "'h200 "),
]
