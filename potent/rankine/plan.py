"""What a run on a panelled surface will cost."""

from dataclasses import dataclass

from impulsea_common.decks.potential_control import PotentialControl
from potent.core.workers import thread_count
from potent.rankine.grid import Grid
from potent.running.machine import program_memory

# Measured on ships of 600 to 2,400 panels: operations a second on each thread in the factorings
# and in the waves' products; bytes a second in the radiation's; and the time to cut the hull again.
_FACTOR_RATE, _PRODUCT_RATE, _BYTE_RATE, _SECONDS_PER_CUT_PANEL = 14e9, 30e9, 9e9, 1.5e-3
# The shapes of a ship's waves, in one class: at one heading, and at many.
_FEWEST_SHAPES, _MOST_SHAPES = 50, 160


@dataclass(frozen=True)
class SurfaceWorkload:
    """Counts are of one sector, which has `images`. `near` cells keep their records."""

    control: PotentialControl
    panels: int
    cells: int
    near: int
    images: int
    classes: int
    grid: Grid
    runs: bool

    @property
    def unknowns(self) -> int:
        return self.panels + self.cells

    @property
    def _shapes(self) -> int:
        return min(_FEWEST_SHAPES * len(self.control.headings), _MOST_SHAPES)

    @property
    def results_bytes(self) -> int:
        control = self.control
        values = self.panels * (1 + (control.speed > 0) + 3 * control.velocities) + 2 * self.near
        samples = len(control.radiating_modes) * self.grid.steps + 2 * self.grid.wavenumbers.size
        return 4 * samples * values * self.images

    @property
    def least_memory(self) -> int:
        matrices = 8 * (3 * self.classes + 3) * self.unknowns**2 + 16 * self.classes * self.cells**2
        forcings = 8 * self.classes * self.grid.wavenumbers.size * (self.panels + 2 * self.cells)
        record = 8 * self.grid.wave_steps * self._shapes * self.cells
        return program_memory() + matrices + forcings + record + 3 * self.results_bytes

    @property
    def seconds(self) -> float:
        grid, square = self.grid, self.cells**2
        factoring = (self.classes + self.runs) * (2.7 * self.unknowns**3 + 5 * self.cells**3)
        each_step = 4 * square + 8 * self.cells * grid.wavenumbers.size
        products = self.classes * grid.wave_steps * self._shapes * each_step
        marching = (
            self.classes
            * grid.steps
            * grid.substeps
            * 8
            * square
            * bool(self.control.radiating_modes)
        )
        cutting = self.runs * self.panels * self.images * _SECONDS_PER_CUT_PANEL
        on_one_thread = factoring / _FACTOR_RATE + products / _PRODUCT_RATE
        return 1 + cutting + marching / _BYTE_RATE + on_one_thread / thread_count()
