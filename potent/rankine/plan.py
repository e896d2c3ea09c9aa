"""What a run on a panelled surface will cost."""

import math

from impulsea_common.decks.potential_control import PotentialControl
from impulsea_common.frozen import frozen_value
from potent.core.workers import thread_count
from potent.rankine.grid import Grid
from potent.rankine.sharing import working_at_once
from potent.running.machine import program_memory
from potent.running.rates import machine_rates

# The constants were measured on hulls of 400 to 4,000 panels. Times are on the reference core.
# The share of the rate of one large product that the factorings and the marches reach.
_EFFICIENCY = 0.62
# A product with a few columns waits for memory, as long as it would take over this many more.
_IDLE_COLUMNS = 12
# To start, with scipy and shapely; for each cell; and for each panel of the running hull.
_STARTING, _PER_CELL, _PER_CUT_PANEL = 0.7, 6e-5, 7e-4
# For each source at each point, and for each byte of results that is gathered and written.
_PER_INFLUENCE, _PER_BYTE = 2e-8, 6e-9
# The shapes of a ship's waves in one class. They grow as the root of the number of headings.
_FEWEST_SHAPES, _MOST_SHAPES = 48, 200
# Their march costs as if all were carried for this many steps, and this share of them throughout.
_FULL_STEPS, _LASTING = 30, 0.1
# The vectors that carry the radiation of one mode.
_REDUCED_SIZE = 140
# A point's potential, three velocities and convection.
_AT_A_POINT = 5


@frozen_value
class SurfaceWorkload:
    """Counts are of one sector, which has `images`. `near` cells keep their records."""

    control: PotentialControl
    panels: int
    cells: int
    near: int
    field_points: int
    images: int
    classes: int
    grid: Grid
    runs: bool

    @property
    def unknowns(self) -> int:
        return self.panels + self.cells

    @property
    def _shapes(self) -> float:
        return min(_FEWEST_SHAPES * math.sqrt(len(self.control.headings)), _MOST_SHAPES)

    @property
    def _parts(self) -> int:
        """Real and imaginary, of all the waves."""
        return 2 * self.grid.wavenumbers.size

    @property
    def results_bytes(self) -> int:
        control = self.control
        values = self.panels * (1 + (control.speed > 0) + 3 * control.velocities) + 2 * self.near
        samples = len(control.radiating_modes) * self.grid.steps + self._parts
        return 4 * samples * (values + _AT_A_POINT * self.field_points) * self.images

    @property
    def least_memory(self) -> int:
        """The greater of that for Green's identity and that for the marches."""
        classes, at_once = self.classes, working_at_once(self.classes)
        size, cells, read = self.unknowns, self.cells, _AT_A_POINT * self.field_points
        identity = 4 * (3 * classes + at_once) * size**2
        kept = 4 * classes * (size * (size + 2 * read) + 3 * cells**2)
        waves = 4 * self._parts * (classes * (size + cells) + 3 * at_once * (cells + self.near))
        marches = kept + waves + 2 * self.results_bytes
        return program_memory() + max(identity, marches)

    @property
    def _is_over_bed(self) -> bool:
        return math.isfinite(self.control.depth)

    @property
    def influences(self) -> int:
        """Pairs of a point and a source. At speed over a sea bed each identity is made twice."""
        moving, bed = self.control.speed > 0, self._is_over_bed
        points = self.unknowns * (1 + (moving and bed)) + 2 * self.panels * moving
        # A field point's velocity takes six more, for its differences.
        points += 7 * self.field_points
        return (1 + self.runs) * (1 + bed) * points * self.unknowns * self.images

    @property
    def _identity_operations(self) -> float:
        size, read = self.unknowns, _AT_A_POINT * self.field_points
        transfers = (self.classes + self.runs) * size**2 * (8 / 3 * size + 2 * read)
        # The double-body flow is solved in double precision, and a sea bed adds two factorings.
        stream = 4 / 3 * self.panels**3 + self._is_over_bed * 2 / 3 * (size**3 + self.cells**3)
        return transfers + (self.control.speed > 0) * (1 + self.runs) * stream

    @property
    def _wave_operations(self) -> float:
        """In one class: the march, its transform, and finding the shapes and the readings."""
        steps, read = self.grid.wave_steps, self.panels + _AT_A_POINT * self.field_points
        marched = self._shapes * min(steps, _FULL_STEPS + _LASTING * steps)
        march = 2 * self.cells**2 * (marched + _IDLE_COLUMNS * steps * bool(marched))
        transform = marched * (self.cells + self.near)
        return march + 2 * self._parts * (transform + self.unknowns * (4 * self._shapes + read))

    @property
    def operations(self) -> dict[str, float]:
        """Those of each phase's factorings and products, with what waiting for memory costs."""
        factoring, column = 2 / 3 * self.cells**3, 2 * self.cells**2
        sudden_start = 2 * self.grid.wave_steps * _IDLE_COLUMNS * column
        modes = len(self.control.radiating_modes)
        reducing = _REDUCED_SIZE * column * (modes + 2 * self.classes * _IDLE_COLUMNS)
        return {
            "identity": self._identity_operations,
            "calm water": (self.control.speed > 0) * ((2 + self.runs) * factoring + sudden_start),
            "resolvents": 2 * self.classes * factoring,
            "radiation": reducing * bool(modes),
            "waves": self.classes * self._wave_operations,
        }

    @property
    def seconds(self) -> float:
        rates = machine_rates()
        in_python = _STARTING + self.images * (
            (1 + self.runs) * self.cells * _PER_CELL + self.runs * self.panels * _PER_CUT_PANEL
        )
        shared = sum(self.operations.values()) / (_EFFICIENCY * rates.flops)
        shared += self.influences * _PER_INFLUENCE / rates.compiled
        alone = in_python / rates.interpreted + self.results_bytes * _PER_BYTE / rates.compiled
        return alone + shared / thread_count()
