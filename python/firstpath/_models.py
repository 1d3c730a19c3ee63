"""The STS, thresholds and the bit-true lane."""

import json
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from firstpath import _convert, _native
from firstpath._convert import Bits128, Configuration


def sts_blocks(key: Bits128, v: Bits128, blocks: int) -> list[int]:
    """The first 128-bit blocks of the STS. The top bit of each is sent first."""
    return _native.sts_blocks(_convert.hex128(key), _convert.hex128(v), blocks)


def sts_polarities(key: Bits128, v: Bits128, pulses: int) -> NDArray[np.int8]:
    """The first polarities of the STS: +1 for a 0 bit, and -1 for a 1 bit."""
    data = _native.sts_polarities(_convert.hex128(key), _convert.hex128(v), pulses)
    return np.frombuffer(bytearray(data), np.int8)


@dataclass(frozen=True)
class SequentialHeadroom:
    """What a sequential core is predicted to need at one SNR."""

    snr_db: float
    threshold: int
    energy_shift: int | None
    level: float | None
    accept_pulses: int
    headroom_ns: float
    headroom_cm: float
    edge_headroom_ns: float
    edge_headroom_cm: float


@dataclass(frozen=True)
class Threshold:
    """The fields of `firstpath threshold --json`."""

    threshold: int
    bound: str
    rho: float
    achieved_rho: float
    pulses: int
    candidates: int
    clamp_bits: int
    energy_shift: int | None
    level: float | None
    sensitivity_db: float | None
    snr_db: float
    miss_rate: float
    miss_bound: float
    pulse_headroom_ns: float
    slow_clock_headroom_ns: float
    headroom_ns: float
    headroom_cm: float
    sequential: tuple[SequentialHeadroom, ...]


def threshold(
    rho: float | str = "2^-48",
    pulses: int = 8192,
    bound: Literal["energy", "azuma", "binomial"] | None = None,
    *,
    clamp_bits: int | None = None,
    energy_shift: int | None = None,
    candidates: int = 1,
    snr_db: float | None = None,
    prf: Literal["hprf", "bprf"] = "hprf",
    segments: int = 1,
    max_clock_ppm: float = 40.0,
    rise_ns: float | None = None,
) -> Threshold:
    """What to load into a lane, as `firstpath threshold` finds it. The options are its flags."""
    args = {
        "rho": str(rho),
        "pulses": pulses,
        "bound": bound,
        "clamp_bits": clamp_bits,
        "energy_shift": energy_shift,
        "candidates": candidates,
        "snr_db": snr_db,
        "prf": prf,
        "segments": segments,
        "max_clock_ppm": max_clock_ppm,
        "rise_ns": rise_ns,
    }
    fields = json.loads(_native.threshold(args))
    rows = tuple(SequentialHeadroom(**row) for row in fields.pop("sequential"))
    return Threshold(**fields, sequential=rows)


class LaneResult(NamedTuple):
    """A lane's sums and verdict. Hardware reports `energy` only with the energy rule."""

    metric: int
    energy: int
    accept: bool
    accept_pulses: int


def lane(
    samples: ArrayLike,
    polarities: ArrayLike,
    *,
    tap: int,
    weight: ArrayLike,
    threshold: int,
    cancel: ArrayLike = (),
    shift: int = 0,
    energy_shift: int = 0,
    prf: Literal["hprf", "bprf"] = "hprf",
    segment_length: int = 64,
    segments: int = 1,
    core: Configuration = None,
) -> LaneResult:
    """One lane, bit for bit. The settings have the names that they have in a vector.

    `samples` starts at the first segment. It, `weight` and `cancel` hold whole numbers,
    as complex values or as pairs of the real and imaginary parts.
    """
    signs = _convert.numbers("polarities", polarities)
    if signs.ndim != 1 or not np.isin(signs, (-1, 1)).all():
        raise _convert.error(
            "`polarities` is not a row of +1 and -1", "give one for each pulse"
        )
    one = _convert.numbers("weight", weight)
    taps = _convert.pairs("weight", [one + 0j if one.ndim == 0 else one])
    args = {
        "core": _convert.configuration(core),
        "prf": prf,
        "segment_length": segment_length,
        "segments": segments,
        "tap": tap,
        "shift": shift,
        "threshold": threshold,
        "energy_shift": energy_shift,
    }
    result = _native.lane(
        _convert.pairs("samples", samples),
        signs.real.astype(np.int8).tobytes(),
        taps + _convert.pairs("cancel", cancel),
        args,
    )
    return LaneResult(*result)
