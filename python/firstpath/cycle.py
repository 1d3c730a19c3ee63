"""The hardware a clock at a time, for a testbench's scoreboard.

A port's value is an unsigned integer, packed as on the Verilog top. Outputs depend on
registers alone, so each clock is: compare `outputs`, then give `clock` the inputs.
"""

import json
import operator
from dataclasses import dataclass
from typing import SupportsIndex

from numpy.typing import ArrayLike

from firstpath import _convert, _native
from firstpath._convert import Bits128, Configuration, Path

__all__ = ["Core", "Generator", "Receiver", "Result"]


class _Top:
    _model: _native.Core | _native.Generator

    @property
    def outputs(self) -> dict[str, int]:
        """Every output port, as it stands before the next edge."""
        return self._model.outputs()

    def clock(self, **inputs: SupportsIndex) -> None:
        """One rising edge. An input that is left out is 0."""
        self._model.clock({name: operator.index(it) for name, it in inputs.items()})


class Generator(_Top):
    """The top NAME_sts."""

    def __init__(self) -> None:
        self._model = _native.Generator()


class Core(_Top):
    """The top NAME_core, for a configuration's file or the keys of its [core]."""

    def __init__(self, core: Configuration = None) -> None:
        self._model = _native.Core(_convert.configuration(core))


@dataclass(frozen=True)
class Result:
    """One result of the receiver, in its registers' units. A tick is 1/64 of a sample."""

    cause: str
    rmarker_ticks: int
    headroom_ticks: int
    strongest_ticks: int
    snr: int
    clock_offset: int
    carrier_offset: int
    gain_step: int
    counter: int
    lane: int


class Receiver:
    """The datapath of NAME_rx without its bus, set up from a profile.

    Its time starts at 0, and goes on by 512 ticks for each clock.
    """

    def __init__(
        self, profile: Path, *, key_file: Path | None = None, v: Bits128 | None = None
    ) -> None:
        self._model = _native.Receiver(_convert.source(profile, key_file, v, None))

    def listen(self) -> None:
        """Receives every packet from now on."""
        self._model.listen()

    def stop(self) -> None:
        """Stops listening, and aborts a packet that has reached the core."""
        self._model.stop()

    def clock(self, samples: ArrayLike | None) -> list[Result]:
        """A clock for each 8 of the converter's 16-bit samples. None is one lost beat."""
        data = None if samples is None else _convert.pairs("samples", samples)
        return [Result(**json.loads(text)) for text in self._model.run(data)]
