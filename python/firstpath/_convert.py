"""From Python's values to those that the native module takes."""

import json
import operator
import os
from collections.abc import Mapping
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from firstpath._native import Error

Path: TypeAlias = str | os.PathLike[str]
# A key or V: a number, its 16 bytes, or hex as a profile takes it.
Bits128: TypeAlias = SupportsIndex | bytes | str
# A configuration's file, the keys of its [core], or None for the default core.
Configuration: TypeAlias = Path | Mapping[str, object] | None


def error(message: str, remedy: str) -> Error:
    made = Error(f"{message}\nhelp: {remedy}")
    made.message, made.remedy = message, remedy
    return made


def hex128(value: Bits128) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bytes | bytearray):
        return value.hex()
    number = operator.index(value)
    # The library takes a dash for a separator.
    if number < 0:
        raise error("a key or V is negative", "give it as an unsigned 128-bit number")
    return f"{number:032x}"


def configuration(core: Configuration) -> tuple[str | None, str]:
    if core is None or isinstance(core, Mapping):
        plain = {
            name: value.item() if isinstance(value, np.generic) else value
            for name, value in (core or {}).items()
        }
        lines = (f"{json.dumps(k)} = {json.dumps(it)}\n" for k, it in plain.items())
        return None, "".join(lines)
    return os.fspath(core), ""


def source(
    profile: Path, key_file: Path | None, v: Bits128 | None, sp: int | None
) -> dict[str, object]:
    return {
        "profile": profile,
        "key_file": key_file,
        "key_variable": os.environ.get("FIRSTPATH_KEY") or None,
        "v": None if v is None else hex128(v),
        "sp": None if sp is None else str(sp),
    }


def numbers(name: str, values: ArrayLike) -> NDArray[Any]:
    remedy = "give an array of complex numbers, or one with two columns of I and Q"
    try:
        array = np.asarray(values)
    except ValueError as ragged:
        raise error(f"`{name}` has rows of different lengths", remedy) from ragged
    if array.dtype.kind not in "iufc":
        raise error(f"`{name}` holds {array.dtype}, not numbers", remedy)
    return array


def pairs(name: str, values: ArrayLike) -> bytes:
    """A row of complex values, or rows of real and imaginary parts, as pairs of doubles."""
    array = numbers(name, values)
    if array.dtype.kind == "c" and array.ndim == 1:
        return array.astype("<c16").tobytes()
    if array.size == 0 or (array.dtype.kind != "c" and array.shape[1:] == (2,)):
        return array.real.astype("<f8").tobytes()
    raise error(
        f"`{name}` is {array.dtype} with shape {array.shape}",
        "give one row of complex numbers, or two columns of I and Q",
    )
