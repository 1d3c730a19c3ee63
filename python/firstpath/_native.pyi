from collections.abc import Mapping, Sequence
from typing import final

from typing_extensions import Self

__all__ = [
    "VERSION",
    "Core",
    "Error",
    "Generator",
    "Receiver",
    "command",
    "lane",
    "receive",
    "sts_blocks",
    "sts_polarities",
    "threshold",
    "waveform",
]

VERSION: str

class Error(ValueError):
    message: str
    remedy: str

def command(words: Sequence[str]) -> int: ...
def sts_blocks(key: str, v: str, blocks: int) -> list[int]: ...
def sts_polarities(key: str, v: str, pulses: int) -> bytes: ...
def threshold(args: Mapping[str, object]) -> str: ...
def lane(
    samples: bytes,
    polarities: bytes,
    weight_and_cancel: bytes,
    args: Mapping[str, object],
) -> tuple[int, int, bool, int]: ...
def receive(
    capture: str, source: Mapping[str, object], args: Mapping[str, object]
) -> tuple[str, list[tuple[bytes, list[tuple[float, float, bool | None]]]]]: ...
def waveform(
    source: Mapping[str, object], rate_hz: float, clock_ppm: float, psdu: bytes | None
) -> tuple[bytes, float]: ...

@final
class Generator:
    def __new__(cls) -> Self: ...
    def clock(self, inputs: dict[str, int]) -> None: ...
    def outputs(self) -> dict[str, int]: ...

@final
class Core:
    def __new__(cls, core: tuple[str | None, str]) -> Self: ...
    def clock(self, inputs: dict[str, int]) -> None: ...
    def outputs(self) -> dict[str, int]: ...

@final
class Receiver:
    def __new__(cls, source: Mapping[str, object]) -> Self: ...
    def listen(self) -> None: ...
    def stop(self) -> None: ...
    def run(self, samples: bytes | None) -> list[str]: ...
