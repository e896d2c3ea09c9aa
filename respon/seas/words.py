"""A sea, in words for the results' attributes."""

import math

from impulsea_common.decks.incident_wave_file import WaveRecord
from impulsea_common.waves.random_sea import DirectionalSystem, RandomSea, WaveSystem
from impulsea_common.waves.spectrum import Spectrum


def _system(system: WaveSystem | DirectionalSystem, length: str) -> str:
    spectrum = system.spectrum
    height, period = 4 * math.sqrt(spectrum.variance), 2 * math.pi / spectrum.peak_frequency
    sizes = f"a significant height of {height:.4g} {length} and a peak period of {period:.4g} s"
    if isinstance(system, DirectionalSystem):
        return f"a measured directional spectrum, with {sizes}"
    kind = "a measured spectrum"
    if isinstance(spectrum, Spectrum):
        kind = f"a JONSWAP spectrum of gamma {spectrum.gamma:g}"
    spread = f"spread as cos^{system.spreading:g}" if system.spreading else "long-crested"
    turned = f", {system.offset:g} degrees from the heading" * bool(system.offset)
    return f"{kind}, with {sizes}, {spread}{turned}"


def sea_words(sea: RandomSea, length: str) -> str:
    return "; and ".join(_system(system, length) for system in sea.systems)


def record_words(record: WaveRecord) -> str:
    if not record.elevations.any():
        return "calm water"
    crests = "short" if record.directions else "long"
    return f"{crests}-crested waves at a heading of {record.heading:g} degrees"
