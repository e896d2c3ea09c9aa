"""The random seas that a model can be put in."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from os import PathLike
from typing import Any

from numpy.typing import ArrayLike

from impulsea.api.arguments import distinct, flag, number, numbers, one_or_more, positive
from impulsea.measured_spectrum import in_rising_order, round_the_circle, system_of
from impulsea.spectrum_file import read_spectrum
from impulsea.spectrum_units import Given
from impulsea_common.decks.stated_units import STANDARD_GRAVITY
from impulsea_common.errors import Argument, InputError, Place
from impulsea_common.limits import MAX_HEADINGS
from impulsea_common.paths import file_path
from impulsea_common.waves.random_sea import (
    MOST_SPREADING,
    DirectionalSystem,
    RandomSea,
    WaveSystem,
)
from impulsea_common.waves.spectrum import Spectrum
from respon.request import STORM_DURATION


def _keep(sea: Any, **values: Any) -> None:
    for name, value in values.items():
        object.__setattr__(sea, name, value)


def _check_direction(sea: Any) -> None:
    spreading = None if sea.spreading is None else number("spreading", sea.spreading)
    if not (spreading is None or 0 < spreading <= MOST_SPREADING):
        raise InputError(
            f"spreading = {spreading:g} must be above zero and at most {MOST_SPREADING:g}; leave "
            "it out for a long-crested sea"
        )
    _keep(sea, spreading=spreading, offset=number("offset", sea.offset))


@dataclass(frozen=True)
class SeaState:
    """A JONSWAP sea. `gamma` = 1 makes it Pierson and Moskowitz's.

    It is long-crested, unless `spreading` = n spreads its energy as cos^n over 90 degrees on each
    side. It travels along the heading plus `offset` degrees. A list of seas, such as a wind sea and
    a swell, is their sum.
    """

    significant_height: float
    peak_period: float
    gamma: float = 3.3
    _: KW_ONLY
    spreading: float | None = None
    offset: float = 0.0

    def __post_init__(self) -> None:
        names = "significant_height", "peak_period", "gamma"
        _keep(self, **{name: positive(name, getattr(self, name)) for name in names})
        _check_direction(self)

    @property
    def _system(self) -> WaveSystem:
        spectrum = Spectrum(self.significant_height, self.peak_period, self.gamma)
        return WaveSystem(spectrum, self.spreading, self.offset)


@dataclass(frozen=True, eq=False)
class MeasuredSpectrum:
    """`densities` per rad/s at `frequencies` in rad/s. `spreading` and `offset` are a SeaState's.

    With `directions`, in degrees anticlockwise, the densities are (frequencies, directions), and
    per radian too. The spectrum is then turned so that its mean direction is the heading plus
    `offset`.
    """

    frequencies: ArrayLike
    densities: ArrayLike
    directions: ArrayLike | None = None
    _: KW_ONLY
    spreading: float | None = None
    offset: float = 0.0

    def __post_init__(self) -> None:
        _check_direction(self)
        frequencies, directions = numbers("frequencies", self.frequencies, (-1,)), self.directions
        if directions is None:
            densities = numbers("densities", self.densities, frequencies.shape)
        elif self.spreading is not None:
            raise InputError("this spectrum has directions of its own; leave the spreading out")
        else:
            directions = numbers("directions", directions, (-1,))
            densities = numbers("densities", self.densities, (len(frequencies), len(directions)))
            directions, densities = round_the_circle(
                directions, densities, Place(Argument("directions"))
            )
        frequencies, densities = in_rising_order(
            frequencies,
            densities,
            lambda row: Place(Argument(f"frequencies and densities, at [{row}]")),
        )
        _keep(self, frequencies=frequencies, densities=densities, directions=directions)

    @classmethod
    def from_file(
        cls,
        path: str | PathLike[str],
        *,
        units: str | None = None,
        clockwise: bool | None = None,
        gravity: float = STANDARD_GRAVITY,
        spreading: float | None = None,
        offset: float = 0.0,
    ) -> "MeasuredSpectrum":
        """From text, CSV or xlsx. Where the file does not say, `units` does: "Hz" or "rad/s", and
        by direction such as "Hz,deg"; and `clockwise` says that the directions are a compass's.
        `gravity` is the mesh's, and shows its unit of length.
        """
        sense = None if clockwise is None else flag("clockwise", clockwise)
        table = read_spectrum(
            file_path("path", path), Given.of(units, "units"), sense, positive("gravity", gravity)
        )
        return cls(*table, spreading=spreading, offset=offset)

    @property
    def _system(self) -> WaveSystem | DirectionalSystem:
        table: Any = self.frequencies, self.densities, self.directions
        return system_of(table[0], table[1], table[2], self.spreading, self.offset)

    @property
    def significant_height(self) -> float:
        return float(4 * self._system.spectrum.variance**0.5)


Seas = SeaState | MeasuredSpectrum | Sequence[SeaState | MeasuredSpectrum]


def random_sea_of(sea: Any) -> RandomSea:
    systems = one_or_more("sea", sea, SeaState, MeasuredSpectrum).values()
    return RandomSea(tuple(each._system for each in systems))


def sea_fields(sea: Any, headings: Any, duration: Any) -> dict[str, Any]:
    """Those of a request for statistics."""
    chosen = () if headings is None else distinct("headings", headings, MAX_HEADINGS)
    if headings is not None and not chosen:
        raise InputError("headings is empty; leave it out for those that were solved")
    return {
        "spectrum": random_sea_of(sea),
        "sea_headings": chosen,
        "duration": STORM_DURATION if duration is None else positive("duration", duration),
    }
