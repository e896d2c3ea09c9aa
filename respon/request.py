"""What is asked of a solution. An RCF and the API's arguments both become this."""

from collections.abc import Collection, Mapping
from dataclasses import KW_ONLY, field

import numpy as np

from impulsea_common.decks.body_properties import BodyProperties
from impulsea_common.decks.cut_keys import Cuts
from impulsea_common.decks.incident_wave_file import WaveRecord
from impulsea_common.decks.named_points import NamedPoint
from impulsea_common.decks.response_control import (
    SEA_WATER_DENSITY,
    FroudeKrylov,
    Integration,
    SlowDrift,
)
from impulsea_common.errors import InputError
from impulsea_common.exposure import Site
from impulsea_common.frozen import frozen
from impulsea_common.loading.blocks import MassBlocks
from impulsea_common.units import Array
from impulsea_common.user_code import UserFunction
from impulsea_common.waves.random_sea import RandomSea

# In seconds: the three hours for which a sea state is usually taken to last.
STORM_DURATION = 10_800.0


@frozen
class Request:
    """Plain values, in the mesh's own units and in seconds. No file is left to be read.

    `results` maps the name of each group of results, which is that of its first, to the words that
    asked for it, such as "drift=True" or "run.rcf, line 3: IFOPTN(8)".
    """

    _: KW_ONLY
    results: Mapping[str, str] = field(default_factory=dict)
    # Those of them that only come with another. A doubt of one waits until it is read.
    unasked: Collection[str] = ()
    # In rad/s.
    frequencies: Array = field(default_factory=lambda: np.empty(0))
    density: float = SEA_WATER_DENSITY
    # With none, the bodies have weight but no inertia, and cannot move.
    properties: BodyProperties | None = None
    # A mooring, a wind and a current. They bear only on motions.
    site: Site = field(default_factory=Site)
    radiation_integration: Integration = Integration.DIRECT
    diffraction_integration: Integration = Integration.DIRECT
    haskind_headings: tuple[float, ...] = ()
    motions_by_haskind: bool = False
    # Of the regular waves, for which the damping that is not linear is linearised.
    wave_amplitude: float | None = None
    # In a simulation, and in statistics.
    slow_drift: SlowDrift = SlowDrift.OFF
    # Where sectional loads are wanted.
    cuts: Cuts = field(default_factory=Cuts)

    # For a simulation. Calm water, with a start given in `properties`, makes a free decay.
    waves: WaveRecord | None = None
    # (panels, 4, 3): up to the sheer line, in the body's axes. It makes the buoyancy nonlinear.
    whole_hull: Array | None = None
    froude_krylov: FroudeKrylov = FroudeKrylov.LINEAR
    force: UserFunction | None = None
    # Numbered as in PNLLST.
    listed_panels: tuple[int, ...] = ()

    # For statistics. The points are on the first body, in its own axes.
    spectrum: RandomSea | None = None
    # More seas, whose frequencies the statistics' transfer functions are to span as well.
    other_seas: tuple[RandomSea, ...] = ()
    # By default, those that were solved.
    sea_headings: tuple[float, ...] = ()
    # Of the sea, for its largest values.
    duration: float = STORM_DURATION
    points: Array = field(default_factory=lambda: np.empty((0, 3)))

    # For RAOs, statistics and simulations. They take the place of `points`.
    named_points: tuple[NamedPoint, ...] = ()

    # For messages: where a field came from, by its name, and whether the user wrote a deck.
    sources: Mapping[str, str] = field(default_factory=dict)
    from_deck: bool = False

    @property
    def mass_blocks(self) -> MassBlocks | None:
        """The first body's, if its mass is given so."""
        blocks = self.properties and self.properties.loadings[0].distribution
        return blocks if isinstance(blocks, MassBlocks) else None

    def asks(self, *names: str) -> bool:
        return any(name in self.results for name in names)

    def wording(self, in_deck: str, in_api: str) -> str:
        """A message speaks of flags to one who wrote a deck, and of arguments to anyone else."""
        return in_deck if self.from_deck else in_api

    def about(self, name: str, text: str) -> str:
        """A message on the field `name`, which starts with where that came from."""
        return f"{self.sources[name]}: {text}" if name in self.sources else text

    def error(self, name: str, cause: str) -> InputError:
        return InputError(self.about(name, cause))
