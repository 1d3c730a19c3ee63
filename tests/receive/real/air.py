"""Records pulses as a converter would, with none of firstpath's own signal code.

Usage: air.py CASES.json. Each case becomes NAME.sigmf-*, and its truth is printed.
"""

import json
import sys
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

CORE_HZ = 998.4e6
# Shapes are tables with this many points to a sample of the core.
POINTS = 64


def minimum_phase_pulse() -> Floats:
    """A root raised cosine of roll-off 0.5 over 8 chips, with nothing before its start."""
    chips = np.linspace(-4, 4, 257) + 1e-7
    top = np.sin(np.pi * chips / 2) + 2 * chips * np.cos(1.5 * np.pi * chips)
    size = 1 << 15
    gain = np.abs(np.fft.fft(top / (np.pi * chips * (1 - 4 * chips**2)), size))
    cepstrum = np.fft.ifft(np.log(np.maximum(gain, 1e-9))).real
    cepstrum[1 : size // 2] *= 2
    cepstrum[size // 2 + 1 :] = 0
    coarse = np.fft.ifft(np.exp(np.fft.fft(cepstrum))).real[:257]
    fine = np.interp(np.arange(16 * POINTS) / POINTS, np.arange(257) / 16, coarse)
    return np.asarray(fine / fine.max())


PULSE = minimum_phase_pulse()


@dataclass
class Case:
    name: str
    # Pairs of a time, in samples of the core, and an amplitude.
    pulses: str
    rmarker_samples: int
    rate_hz: float
    carrier_hz: float
    real: bool = True
    ppm: float = 0.0
    start_samples: float = 6000.0
    radians: float = 1.0
    # The first path's peak over the noise in 998.4 MHz.
    snr_db: float = 10.0
    # Each a delay in samples of the core, and a gain in dB.
    echoes: list[tuple[float, float]] = field(default_factory=list)
    # The interleaved converters' offsets, over the noise.
    offsets_db: float | None = None
    # A steady tone, 30 times the noise.
    tone_hz: float | None = None
    # A symmetric filter, one sample of the core from tap to tap.
    taps: list[float] = field(default_factory=lambda: [1.0])
    butterworth_order: int = 0
    # Everything further than this from the carrier is cut off by an FFT.
    brick_wall_hz: float | None = None
    # Where the words saturate, as a share of the peak.
    clip: float | None = None


def shape(case: Case) -> Floats:
    """The link's pulse, from the instant at which it starts."""
    taps = np.zeros((len(case.taps) - 1) * POINTS + 1)
    taps[::POINTS] = case.taps
    table = np.convolve(PULSE, taps)
    if order := case.butterworth_order:
        poles = np.exp(1j * np.pi * (2 * np.arange(order) + order + 1) / (2 * order))
        radians = 2 * np.pi * 400e6 / CORE_HZ * np.arange(16 * POINTS) / POINTS
        response = sum(
            np.exp(pole * radians) / np.prod(pole - np.delete(poles, index))
            for index, pole in enumerate(poles)
        )
        table = np.convolve(table, np.real(response))
    return np.asarray(table / np.abs(table).max())


def record(case: Case, rng: np.random.Generator) -> dict[str, float]:
    times, signs = np.fromfile(case.pulses).reshape(-1, 2).T
    table = shape(case)
    ratio = case.rate_hz / CORE_HZ
    step = ratio / (1 + case.ppm * 1e-6)
    signal = np.zeros(int((case.start_samples + times[-1] + 3000) * step), complex)
    for delay, gain_db in [(0.0, 0.0), *case.echoes]:
        starts = ((case.start_samples + delay + times) * step)[:, None]
        places = np.ceil(starts).astype(int) + np.arange(len(table) * step // POINTS)
        points = (places - starts) / step * POINTS
        values = signs[:, None] * np.interp(points, np.arange(len(table)), table)
        path = np.bincount(places.astype(int).ravel(), values.ravel(), len(signal))
        signal += path * 10 ** (gain_db / 20) * np.exp(1j * (case.radians + delay))
    if case.brick_wall_hz:
        spectrum = np.fft.fft(signal, 1 << len(signal).bit_length())
        bins_hz = np.fft.fftfreq(len(spectrum), 1 / case.rate_hz)
        signal = np.fft.ifft(spectrum * (np.abs(bins_hz) < case.brick_wall_hz))[
            : len(signal)
        ]

    hz = case.carrier_hz * (case.ppm * 1e-6 + case.real)
    signal *= np.exp(2j * np.pi * (hz / case.rate_hz % 1) * np.arange(len(signal)))
    values = signal.real if case.real else signal.view(float)
    # Mixing down doubles a real signal's noise.
    noise = np.sqrt(ratio / (4 if case.real else 2)) * 10 ** (-case.snr_db / 20)
    values = values + noise * rng.standard_normal(len(values))
    if case.offsets_db is not None:
        offsets = noise * 10 ** (case.offsets_db / 20) * rng.standard_normal(8)
        values += offsets[np.arange(len(values)) % 8]
    if case.tone_hz:
        radians = 2 * np.pi * case.tone_hz / case.rate_hz * np.arange(len(values))
        values += 30 * noise * np.cos(radians)
    words = np.round(values * 20_000 / np.abs(values).max())
    if case.clip:
        words = words.clip(-20_000 * case.clip, 20_000 * case.clip)

    words.astype("<i2").tofile(f"{case.name}.sigmf-data")
    about = {
        "core:datatype": "ri16_le" if case.real else "ci16_le",
        "core:sample_rate": case.rate_hz,
    }
    Path(f"{case.name}.sigmf-meta").write_text(json.dumps({"global": about}))
    peak = float(np.abs(table).argmax()) / POINTS
    return {
        "rmarker": (case.start_samples + case.rmarker_samples + peak) * step,
        "rise_ns": peak / CORE_HZ * 1e9,
    }


if __name__ == "__main__":
    cases = json.loads(Path(sys.argv[1]).read_text())
    generator = np.random.default_rng(1)
    print(json.dumps([record(Case(**case), generator) for case in cases]))
