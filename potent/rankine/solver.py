"""A run on a panelled free surface: its choices, and the order of its work."""

import math
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from impulsea_common.console import log
from impulsea_common.errors import RunError
from impulsea_common.field_points import FieldPoints
from impulsea_common.free_surface import Attitude, PanelledSurface
from impulsea_common.geometry.clearance import within
from impulsea_common.geometry.hull import WATERLINE_TOLERANCE
from impulsea_common.geometry.panels import Panels
from impulsea_common.modes import Modes, rigid_normals
from impulsea_common.solution import Radiation, Setting, Solution
from impulsea_common.units import Array
from potent.rankine.cells import automatic_size, cells_round
from potent.rankine.diffraction import WaveMarch
from potent.rankine.grid import automatic_step, choose_grid
from potent.rankine.growth import GrowthError
from potent.rankine.plan import SurfaceWorkload
from potent.rankine.radiation import RadiationMarch, present_in_class
from potent.rankine.riding import Riding
from potent.rankine.running import UnsoundError, running_setting
from potent.rankine.sea import Sea
from potent.rankine.sharing import at_once
from potent.rankine.steady import SteadyFlow
from potent.running.budget import estimate_line, memory_budget
from potent.running.checkpoints import Checkpoints
from potent.running.progress import progress
from potent.setup.mode_data import modes_on_panels
from potent.setup.run import Run
from potent.solver_interface import Report, Solver

# CELL_SIZE over the automatic size. Finer would not fit in any memory, and coarser loses the hull.
_FINEST, _COARSEST = 0.2, 4.0
# If a mode grows, the run is made again with the next of these on the damping of rough waves.
_DAMPINGS = (1.0, 3.0, 9.0)
# DELT over the automatic step. Beyond this the record no longer follows the cells' fastest waves.
_COARSE_STEP = 3.0


class RankineSolver(Solver):
    def __init__(self, run: Run) -> None:
        super().__init__(run)
        assert run.control.surface_panels
        self._asked, setting = run.control.surface_panels, run.setting
        self._size = self._cell_size()
        self.grid = choose_grid(run.control, setting, self._size)
        self._static = sea = self._sea(setting)
        self.workload = SurfaceWorkload(
            run.control,
            panels=len(setting.hull.sector),
            cells=len(sea.cells),
            near=int(sea.is_near[: len(sea.cells)].sum()),
            field_points=len(sea.field_points),
            images=setting.hull.symmetry.order,
            classes=len(sea.classes),
            grid=self.grid,
            runs=self._asked.running and not self._bar_to_running(),
        )
        memory_budget(self.workload)

    def _cell_size(self) -> float:
        automatic, length = automatic_size(self.run.setting.hull), self.run.setting.scales.length
        size = self._asked.cell_size / length if self._asked.cell_size else automatic
        if not _FINEST <= size / automatic <= _COARSEST:
            raise self._asked.place.error(
                f"CELL_SIZE = {size * length:g} is not allowed for this hull; give from "
                f"{_FINEST * automatic * length:.3g} to {_COARSEST * automatic * length:.3g}, or "
                "leave it out"
            )
        return size

    def _classes(self, setting: Setting) -> Array:
        """The first, which has the steady flow, and those that a mode or a wave has a share in."""
        control, hull = self.run.control, setting.hull
        symmetry = hull.symmetry
        wanted: Array = np.ones(symmetry.order, bool)
        if len(setting.bodies) == 1 and not setting.bodies[0].generalized:
            normals = rigid_normals(hull)[np.array(control.radiating_modes, int) - 1]
            wanted &= present_in_class(normals, symmetry.split(normals)).any(axis=1)
            for heading in control.headings:
                along_crests = setting.wave_train(heading).direction == 0
                wanted |= ~((symmetry.mirrors < 0) & along_crests).any(axis=1)
        return np.union1d([0], np.nonzero(wanted)[0])

    def _sea(self, setting: Setting) -> Sea:
        cells = cells_round(setting.hull, self._size, setting.depth)
        # At rest, respon finds the flow at the field points.
        points = self.run.field_points[: None if setting.speed else 0]
        return Sea(setting, cells, self._classes(setting), field_points=points)

    def _modes(self, sea: Sea) -> Modes:
        return modes_on_panels(sea.setting, sea.stream.flow, self.run.mode_shapes)

    @cached_property
    def _surface(self) -> Array:
        """The first body's panels, wet and dry, in the hull's own coordinates."""
        setting = self.run.setting
        return self.run.mesh.vertices / setting.scales.length + setting.hull.origin

    @cached_property
    def _topsides(self) -> Panels:
        setting = self.run.setting
        dry = self._surface[..., 2].max(axis=1) > WATERLINE_TOLERANCE * setting.hull.draft
        panels = Panels(self.run.mesh.symmetry.mirror_vertices(self._surface[dry]))
        return panels.where((panels.areas > 0) & (len(setting.bodies) == 1))

    def _bar_to_sinking(self) -> str:
        setting = self.run.setting
        bars = {
            "the speed is zero": not setting.speed,
            "there are several bodies": len(setting.bodies) > 1,
            "the body has no waterline": not len(setting.hull.waterline),
            "the body is turned off its course": setting.course[1] != 0,
        }
        return next((bar for bar, holds in bars.items() if holds), "")

    def _bar_to_running(self) -> str:
        no_topsides = "the mesh has no topsides, which `impulsea mesh repanel` keeps"
        return self._bar_to_sinking() or no_topsides * (not len(self._topsides))

    @property
    def unknowns(self) -> int:
        return self.workload.unknowns

    @property
    def results_bytes(self) -> int:
        return self.workload.results_bytes

    @property
    def record_length(self) -> float:
        return self.grid.duration

    @cached_property
    def fingerprint(self) -> str:
        choices = "panels", self._size, self._asked.running, self.grid.step, self.grid.steps
        return self.run.fingerprint(choices, [self._topsides.vertices])

    def method_lines(self) -> list[str]:
        run, grid, work = self.run, self.grid, self.workload
        scales, asked = run.setting.scales, run.control.times
        size, step, end = (
            f"{name} = {value:.4g}{unit}{' (chosen)' * (not given)}"
            for name, value, unit, given in (
                ("CELL_SIZE", self._size * scales.length, "", self._asked.cell_size),
                ("DELT", grid.step * scales.time, " s", asked.step),
                ("MAXTR", grid.duration * scales.time, " s", asked.radiation_end),
            )
        )
        waves = f"Waves: {grid.wavenumbers.shape[1]} lengths a heading; MINTD and MAXTD are unused"
        return [
            f"Free surface: {work.cells * work.images} cells, with {size} at the waterline",
            f"Attitude: {'running' if work.runs else 'static'}",
            f"Time step: {step}; {grid.steps} steps. Record: {end}",
            *[waves] * bool(run.control.headings),
            estimate_line(work.seconds, work.least_memory, 2 * work.results_bytes),
        ]

    def warnings(self) -> list[str]:
        setting, found = self.run.setting, []
        if self._asked.running and setting.speed and (bar := self._bar_to_running()):
            found.append(f"the hull is solved as it floats at rest, not as it runs: {bar}.")
        if self.grid.step > _COARSE_STEP * (advised := automatic_step(setting, self._size)):
            found.append(
                f"{self.run.control.times.place}: DELT is coarse for these cells, so results may "
                f"be poor; DELT = 0 gives {advised * setting.scales.time:.3g} s."
            )
        return found

    def _sunk(self, steady: SteadyFlow) -> tuple[Array | None, Attitude | None]:
        displacement = None if self._bar_to_sinking() else steady.displacement()
        attitude = None if displacement is None else steady.attitude(displacement)
        if attitude:
            sinkage = attitude.sinkage * self.run.setting.scales.length
            log.info(
                f"In calm water: sinkage {sinkage:.4g} amidships, "
                f"and trim {math.degrees(attitude.trim):.3g} degrees, bow down"
            )
        return displacement, attitude

    def _running(
        self, steady: SteadyFlow, displacement: Array | None, attitude: Attitude | None
    ) -> tuple[Sea, Attitude | None]:
        """The sea round the running hull, or failing that round the static one."""
        static, setting = steady.sea, self.run.setting
        try:
            if displacement is None or attitude is None:
                raise UnsoundError("at this speed it has no stable sinkage and trim")
            mesh = replace(self.run.mesh, vertices=self._surface)
            running = running_setting(setting, mesh, displacement, static.cells, steady.elevation)
        except UnsoundError as error:
            log.warning(f"the hull is solved as it floats at rest, not as it runs: {error}.")
            return replace(self._static), attitude
        log.info(f"The running hull has {running.hull.description}.")
        return self._sea(running), replace(attitude, at_rest=setting.hull)

    def _in_calm_water(self) -> tuple[Sea, dict[str, Any], Array | None]:
        """The sea to solve in, what `PanelledSurface` holds of calm water, and the steady pressure
        at any field points.
        """
        # A copy takes its matrices with it. The static hull of one that runs needs only one class.
        sea = replace(
            self._static, classes=self._static.classes[: 1 if self.workload.runs else None]
        )
        if not sea.setting.speed:
            return sea, {}, None
        steady = SteadyFlow(sea, self._modes(sea), self._topsides)
        pressure = sea.field_reader.steady_pressure(steady.state) if len(sea.field_points) else None
        displacement, attitude = self._sunk(steady)
        if self.workload.runs:
            # The mesher can use only one core, so another marches the sudden start meanwhile.
            (sea, attitude), loads = at_once(
                partial(self._running, steady, displacement, attitude),
                partial(steady.loads, self.grid),
            )
        else:
            loads = steady.loads(self.grid)
        return sea, {"attitude": attitude, "steady": loads, "steady_wave": steady.wave()}, pressure

    def _field_points(self, sea: Sea, steady_pressure: Array | None) -> FieldPoints | None:
        if steady_pressure is None:
            return None
        points = sea.field_points
        if (covered := within(sea.setting.hull, points, sea.setting.depth)).any():
            log.warning(
                f"the running hull covers {covered.sum()} of the field points, such as point "
                f"{covered.argmax() + 1}; each has the flow at the nearest place on that hull."
            )
        wave_velocity = Riding(sea).wave_velocity_at_points()
        return FieldPoints(points, sea.field_reader.disturbance, steady_pressure, wave_velocity)

    def _marched(self, sea: Sea, checkpoints: Checkpoints) -> Solution:
        control, grid, modes = self.run.control, self.grid, self._modes(sea)
        radiation = diffraction = None
        riding = Riding(sea) if sea.setting.speed else None
        if control.radiating_modes:
            with progress("Radiation", 1):
                rows = np.array(control.radiating_modes) - 1
                march = RadiationMarch(sea, modes, rows, grid, checkpoints)
                radiation = Radiation(control.radiating_modes, march.fields(control.velocities))
        if control.headings:
            with progress("Waves", grid.wave_steps) as advance:
                waves = WaveMarch(sea, riding, control.headings, grid, checkpoints, advance)
                diffraction = waves.diffraction(control.excited_modes, control.velocities)
        displaced = riding.displaced(modes) if riding else None
        surface = PanelledSurface(
            self._size, len(sea.cells.areas), sea.near, sea.outflow, displaced
        )
        parts = sea.setting, grid.step, modes, sea.stream.flow, radiation, diffraction
        return Solution(self.provenance(grid.steps, True), *parts, None, surface=surface)

    def solve(
        self, checkpoints: Checkpoints | None = None, report: Report | None = None
    ) -> Solution:
        """A mode that grows however it is damped is refused, as no part of its record is sound."""
        sea, in_calm_water, steady_pressure = self._in_calm_water()
        for damping in _DAMPINGS:
            if damping != sea.damping:
                log.info(f"A mode grew, so rough waves are now damped {damping:g} times as much.")
                sea = sea.damped(damping)
            try:
                solution = self._marched(sea, checkpoints or Checkpoints())
            except GrowthError:
                continue
            assert solution.surface
            return replace(
                solution,
                surface=replace(solution.surface, **in_calm_water),
                field_points=self._field_points(sea, steady_pressure),
            )
        raise RunError(
            "the waves on the panelled surface grow without bound, however they are damped. Try "
            "another CELL_SIZE, or `impulsea mesh repanel` for a fairer waterline"
        )
