"""The generated SystemRDL file, compiled with every warning on."""

from pathlib import Path

from systemrdl import RDLCompiler, RegNode, warnings

# A reset leaves the settings as they are.
ALLOWED = warnings.MISSING_RESET


def load(path):
    compiler = RDLCompiler(error_flags=warnings.ALL & ~ALLOWED)
    compiler.compile_file(str(path))
    top = compiler.elaborate().top
    nodes = top.descendants(unroll=True)
    return {node.get_rel_path(top): node for node in nodes if isinstance(node, RegNode)}


def pack(register, **fields):
    word = 0
    for name, value in fields.items():
        field = register.get_child_by_name(name)
        word |= (int(value) & ((1 << field.width) - 1)) << field.low
    return word


def unpack(register, word):
    return {
        it.inst_name: word >> it.low & ((1 << it.width) - 1) for it in register.fields()
    }


if __name__ == "__main__":
    for path in sorted(Path("out/driver").glob("*.rdl")):
        print(path.name, len(load(path)), "registers")
