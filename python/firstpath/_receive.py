"""From samples to packets, and from a profile to samples."""

import json
import os
import tempfile
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from firstpath import _convert, _native
from firstpath._convert import Bits128, Path

_SIGMF_TYPES = {"i1", "u1", "i2", "u2", "i4", "u4", "f4", "f8", "c8", "c16"}


class Candidate(NamedTuple):
    """A possible first path. `accepted` is None if it was not checked against an STS."""

    position: float
    snr_db: float
    accepted: bool | None


@dataclass(frozen=True)
class Packet:
    """One entry of `packets` in `firstpath receive --json`, with its channel.

    Positions count samples from the start. `channel` is the estimate from SYNC: each
    row is a position, and the power there in dB over the noise in one sample. `paths`
    are the candidates, earliest first.
    """

    secure: bool
    rmarker: float | None
    time_s: float | None
    headroom_ns: float | None
    strongest_path: float | None
    cfo_hz: float
    clock_ppm: float
    snr_db: float | None
    candidates: int
    rejected_earlier: int | None
    v: str
    skipped_blocks: int
    looked_back: bool
    refusal: str | None
    reason: str | None
    first_path: float | None
    first_path_s: float | None
    block: int | None
    round: int | None
    slot: int | None
    entry: int | None
    psdu: str | None
    fcs_ok: bool | None
    frame_fault: str | None
    channel: NDArray[np.float64] = field(repr=False, compare=False)
    paths: tuple[Candidate, ...] = field(repr=False)


@dataclass(frozen=True)
class WorstHeadroom:
    """No packet's own headroom is larger than `total_ns`."""

    pulse_ns: float
    slow_clock_ns: float
    look_ahead_ns: float
    total_ns: float
    total_cm: float


class Packets(list[Packet]):
    """A list of packets, with the JSON's other fields as attributes."""

    sample_rate_hz: float
    rho: float
    bound: str
    headroom: WorstHeadroom
    next_v: str
    notes: list[str]


def receive(
    samples: ArrayLike | Path,
    rate_hz: float | None,
    profile: Path,
    *,
    engine: Literal["float", "model"] = "float",
    key_file: Path | None = None,
    v: Bits128 | None = None,
    sp: int | None = None,
    frequency_hz: float | None = None,
    datatype: str | None = None,
    swap_iq: bool = False,
    resync: int = 0,
    resync_packets: int = 0,
    look_back: int = 0,
) -> Packets:
    """Finds each packet, as `firstpath receive` does. The options are its flags.

    `samples` is a complex array, one with columns of I and Q, or a recording's path.
    For a row of real samples, give their `datatype`: "ri16" for int16, or "rf64" for
    float64. A recording that states its rate needs no `rate_hz`. The engine "model" is
    the bit-true model of the receiver in gates.
    """
    source = _convert.source(profile, key_file, v, sp)
    args = {
        "rate_hz": rate_hz,
        "frequency_hz": frequency_hz,
        "datatype": datatype,
        "engine": engine,
        "swap_iq": bool(swap_iq),
        "resync": resync,
        "resync_packets": resync_packets,
        "look_back": look_back,
    }
    if isinstance(samples, str | os.PathLike):
        text, details = _native.receive(os.fspath(samples), source, args)
    else:
        array = _convert.numbers("samples", samples)
        if array.dtype.str[1:] not in _SIGMF_TYPES:
            array = array.astype(complex if array.dtype.kind == "c" else float)
        # As a file, the array meets the same reader and checks as any recording.
        with tempfile.TemporaryDirectory(prefix="firstpath-") as folder:
            path = os.path.join(folder, "samples.npy")
            np.save(path, array)
            try:
                text, details = _native.receive(path, source, args)
            except _native.Error as bad:
                message = bad.message.replace(path, "samples")
                raise _convert.error(message, bad.remedy) from None

    report = json.loads(text)
    packets = Packets(
        Packet(
            **fields,
            channel=np.frombuffer(bytearray(channel), "<f8").reshape(-1, 2),
            paths=tuple(Candidate(*path) for path in paths),
        )
        for fields, (channel, paths) in zip(report.pop("packets"), details, strict=True)
    )
    vars(packets).update(report, headroom=WorstHeadroom(**report["headroom"]))
    return packets


class Waveform(NamedTuple):
    """A packet's samples, and where among them a pulse peaks for the RMARKER chip."""

    samples: NDArray[np.complex64]
    rmarker: float


def waveform(
    profile: Path,
    rate_hz: float = 998.4e6,
    *,
    clock_ppm: float = 0.0,
    psdu: bytes | None = None,
    key_file: Path | None = None,
    v: Bits128 | None = None,
    sp: int | None = None,
) -> Waveform:
    """The profile's first packet, with no noise and with some silence on either side.

    A pulse peaks at 1. `psdu` is sent as it is, so it includes any FCS.
    """
    source = _convert.source(profile, key_file, v, sp)
    data, rmarker = _native.waveform(source, rate_hz, clock_ppm, psdu)
    return Waveform(np.frombuffer(bytearray(data), "<c8"), rmarker)
