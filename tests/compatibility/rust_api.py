"""Writes Rust that uses every documented item of some crates, from rustdoc's JSON.

It compiles for as long as each item keeps its path, signature, fields, variants and traits.
The JSON is that of the toolchain in rust-toolchain.toml.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = Any
# No program on stable Rust can name these.
UNSTABLE = {"Freeze", "UnsafeUnpin", "StructuralPartialEq", "TrivialClone"}
FACADES = {"core": "std", "alloc": "std", "serde_core": "serde", "rand_core": "rand"}


class Unnameable(Exception):
    """A type that a user's program could not write either."""


def variant(value: Json) -> tuple[str, Json]:
    return (value, None) if isinstance(value, str) else next(iter(value.items()))


def is_hidden(item: Json) -> bool:
    return {"other": "#[doc(hidden)]"} in item["attrs"]


def lifetime(name: str | None) -> str:
    """Every named one becomes 'static, so that none need be declared."""
    return "'_" if name in (None, "'_") else "'static"


class Crate:
    def __init__(self, path: Path, public: dict[str, str]) -> None:
        """`public` gains each item's public path, by the path of its definition."""
        self.json, self.public, self.own_type = json.loads(path.read_text()), public, ""
        root = self.item(self.json["root"])
        self.items = list(self.walk(root, root["name"]))
        for name, item in self.items:
            if item and str(item["id"]) in self.json["paths"]:
                public.setdefault("::".join(self.definition(item["id"])), name)

    def item(self, number: int | None) -> Json:
        return self.json["index"].get(str(number))

    def shown(self, numbers: list[int | None]) -> list[Json]:
        return [it for it in map(self.item, numbers) if it and not is_hidden(it)]

    def definition(self, number: int) -> list[str]:
        return list(self.json["paths"][str(number)]["path"])

    def walk(self, module: Json, path: str) -> Iterator[tuple[str, Json]]:
        """Each documented path, with its item unless that is another crate's."""
        for item in self.shown(module["inner"]["module"]["items"]):
            name, use = item["name"], item["inner"].get("use")
            if use:
                name, item = use["name"], self.item(use["id"])
                if item and is_hidden(item):
                    continue
                if use["is_glob"]:
                    yield from self.walk(item, path)
                    continue
            yield f"{path}::{name}", item
            if item and "module" in item["inner"]:
                yield from self.walk(item, f"{path}::{name}")

    def path(self, path: Json) -> str:
        parts = self.definition(path["id"])
        if parts[0].startswith("firstpath"):
            name = self.public.get("::".join(parts))
            if name is None:
                raise Unnameable
        else:
            crate = FACADES.get(parts[0], parts[0])
            name = "::".join([crate, *parts[1 : 1 + (crate == "std")], parts[-1]])
        kind, given = variant(path["args"] or "none")
        if kind == "parenthesized":
            inputs = ", ".join(map(self.type, given["inputs"]))
            return f"{name}({inputs}) -> {self.type(given['output'])}"
        if kind == "none":
            return name
        arguments = [
            self.type(it)
            if sort == "type"
            else lifetime(it)
            if sort == "lifetime"
            else it["expr"]
            for sort, it in map(variant, given["args"])
        ] + [
            f"{it['name']} = {self.type(it['binding']['equality']['type'])}"
            for it in given["constraints"]
        ]
        return f"{name}<{', '.join(arguments)}>"

    def bounds(self, bounds: list[Json]) -> str:
        traits = [it["trait_bound"] for it in bounds if "trait_bound" in it]
        return " + ".join(
            "?" * (it["modifier"] == "maybe") + self.path(it["trait"]) for it in traits
        )

    def type(self, value: Json) -> str:
        match variant(value or {"tuple": []}):
            case "generic", "Self":
                return self.own_type
            case "generic" | "primitive", name:
                return "!" if name == "never" else str(name)
            case "resolved_path", it:
                return self.path(it)
            case "tuple", it:
                return f"({''.join(self.type(part) + ',' for part in it)})"
            case "slice", it:
                return f"[{self.type(it)}]"
            case "array", it if it["len"].isdigit():
                return f"[{self.type(it['type'])}; {it['len']}]"
            case "borrowed_ref", it:
                marks = f"{lifetime(it['lifetime'])} " + "mut " * it["is_mutable"]
                return f"&{marks}({self.type(it['type'])})"
            case "impl_trait", it:
                return f"impl {self.bounds(it)}"
            case "dyn_trait", it:
                return "dyn " + " + ".join(self.path(t["trait"]) for t in it["traits"])
        raise Unnameable

    def generics(self, *lists: Json) -> tuple[str, str]:
        """What follows a function's name, and its `where`."""
        declared, clauses = [], []
        for generics in lists:
            for parameter in generics["params"]:
                kind, it = variant(parameter["kind"])
                if kind == "const":
                    declared.append(
                        f"const {parameter['name']}: {self.type(it['type'])}"
                    )
                elif kind == "type" and not it["is_synthetic"]:
                    declared.append(f"{parameter['name']}: {self.bounds(it['bounds'])}")
            for kind, it in map(variant, generics["where_predicates"]):
                if kind == "bound_predicate":
                    clauses.append(
                        f"{self.type(it['type'])}: {self.bounds(it['bounds'])}"
                    )
        return f"<{', '.join(declared)}>", f"where {', '.join(clauses)}"

    def value(self, path: str, item: Json, *outer: Json) -> str:
        """A call of a function, or a read of a constant."""
        kind, it = variant(item["inner"])
        declared, where = self.generics(
            *outer, *[it["generics"]] if "sig" in it else []
        )
        if kind != "function":
            return f"fn f{declared}() {where} {{ let _: &{self.type(it['type'])} = &{path}; }}"
        types = [self.type(type) for _, type in it["sig"]["inputs"]]
        inputs = ", ".join(f"a{n}: {type}" for n, type in enumerate(types))
        call = f"{path}({', '.join(f'a{n}' for n in range(len(types)))})"
        output = self.type(it["sig"]["output"])
        if "impl " in output:
            return f"fn f{declared}({inputs}) -> {output} {where} {{ {call} }}"
        return f"fn f{declared}({inputs}) {where} {{ let _: {output} = {call}; }}"

    def pattern(self, path: str, item: Json) -> str:
        """An arm that takes each field. It has `..` only if a user's must."""
        kind, it = variant(variant(item["inner"])[1]["kind"])
        numbers = it if kind == "tuple" else it["fields"] if it else []
        fields = self.shown(numbers)
        is_open = len(fields) < len(numbers) or "non_exhaustive" in item["attrs"]
        is_open |= kind != "tuple" and bool(it and it["has_stripped_fields"])
        taken = [f"{field['name']}: a{n}" for n, field in enumerate(fields)]
        uses = "".join(
            f"let _: {self.type(field['inner']['struct_field'])} = a{n}; "
            for n, field in enumerate(fields)
        )
        return f"{path} {{ {', '.join(taken + ['..'] * is_open)} }} => {{ {uses}}}"

    def shape(self, path: str, item: Json) -> str:
        """A match on a struct or an enum."""
        kind, it = variant(item["inner"])
        names = [p["name"] for p in it["generics"]["params"]]
        names = ["'static" if name.startswith("'") else name for name in names]
        self.own_type = f"{path}<{', '.join(names)}>"
        if kind == "struct":
            arms = [self.pattern(path, item)]
        else:
            arms = [
                self.pattern(f"{path}::{v['name']}", v)
                for v in self.shown(it["variants"])
            ]
            arms += ["_ => {}"] * ("non_exhaustive" in item["attrs"])
        declared, where = self.generics(it["generics"])
        return f"fn f{declared}(it: {self.own_type}) {where} {{ match it {{ {' '.join(arms)} }} }}"

    def implementation(self, block: Json) -> str:
        self.own_type = self.type(block["for"])
        declared, where = self.generics(block["generics"])
        if declared != "<>":
            raise Unnameable
        check = f"fn is<T: {self.path(block['trait'])}>() {{}}".replace("'_", "'static")
        return f"{check} fn f() {where} {{ is::<{self.own_type}>() }}"

    def member(self, block: Json, item: Json) -> str:
        self.own_type = self.type(block["for"])
        return self.value(f"<{self.own_type}>::{item['name']}", item, block["generics"])

    def uses(self, path: str, item: Json) -> Iterator[str]:
        def attempt(write: Any, *arguments: Json, otherwise: str = "") -> str:
            try:
                return str(write(*arguments))
            except Unnameable:
                return otherwise

        yield f"use {path} as It;"
        kind, it = variant(item["inner"] if item else "foreign")
        if kind in ("function", "constant", "static"):
            yield attempt(self.value, path, item)
        if kind not in ("struct", "enum"):
            return
        yield attempt(self.shape, path, item)
        for block in (block["inner"]["impl"] for block in self.shown(it["impls"])):
            if block["trait"] is None:
                for member in self.shown(block["items"]):
                    named = f"fn f() {{ let _ = {path}::{member['name']}; }}"
                    yield attempt(self.member, block, member, otherwise=named)
            elif block["trait"]["path"] not in UNSTABLE and not (
                block["blanket_impl"] or block["is_negative"]
            ):
                yield attempt(self.implementation, block)


def source(folder: Path) -> str:
    public: dict[str, str] = {}
    crates = [Crate(path, public) for path in sorted(folder.glob("firstpath*.json"))]
    uses = (use for it in crates for item in it.items for use in it.uses(*item) if use)
    lines = (f"const _: () = {{ {use} }};\n" for use in dict.fromkeys(uses))
    return "#![allow(warnings)]\n" + "".join(lines)
