"""Secure IEEE 802.15.4z UWB ranging: the receiver, and the hardware's bit-true models.

Everything here runs the same Rust library as the `firstpath` command.
"""

from firstpath import cycle
from firstpath._models import (
    LaneResult,
    SequentialHeadroom,
    Threshold,
    lane,
    sts_blocks,
    sts_polarities,
    threshold,
)
from firstpath._native import VERSION as _VERSION
from firstpath._native import Error
from firstpath._receive import (
    Candidate,
    Packet,
    Packets,
    Waveform,
    WorstHeadroom,
    receive,
    waveform,
)

__version__ = _VERSION
__all__ = [
    "Candidate",
    "Error",
    "LaneResult",
    "Packet",
    "Packets",
    "SequentialHeadroom",
    "Threshold",
    "Waveform",
    "WorstHeadroom",
    "cycle",
    "lane",
    "receive",
    "sts_blocks",
    "sts_polarities",
    "threshold",
    "waveform",
]
