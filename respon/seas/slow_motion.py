"""The mean offset and the slow motions in a random sea, from the difference-frequency forces.

The force's spectrum at a difference mu is 8 x the integral of S(omega + mu) S(omega) |Q|^2
(Pinkster 1980). The equations of motion then give the slow motion, as for any other force.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from impulsea_common.console import log
from impulsea_common.errors import InputError
from impulsea_common.units import Array
from respon.dampers import Level
from respon.drift.slow_forces import slow_forces
from respon.motions import dynamic_stiffness
from respon.request import Request
from respon.seas.transfer import SeaResponse, widths_below
from respon.station.mean_position import settle

# Samples of the force's spectrum, and of the waves' for each; fewer of those in a spread sea.
_DIFFERENCES, _WAVES, _FEWEST_WAVES = 80, 300, 60
# Enough for a resonance with 0.2 % of critical damping, down to this share of the sea's width.
_RESPONSES, _SLOWEST = 6000, 1e-4
_TOLERANCE, _MOST_PASSES = 1e-4, 60
_NOTED_SHARE = 0.02


class SlowMotion:
    """Arrays are over all the modes, in the internal units."""

    def __init__(self, response: SeaResponse, request: Request) -> None:
        self._response, self._analysis = response, response.analysis
        self._setting, self._structure = self._analysis.solution.setting, self._analysis.structure
        self._forces = slow_forces(self._analysis, response.by_direction, request)
        self._free = np.array(self._analysis.free_modes) - 1
        self._arms = np.where(self._setting.is_rotation, self._setting.hull.panels.extent, 1.0)
        self._widest = float(np.ptp(self._forces.nodes))

    def _over_modes(self, values: Array, rows: Array) -> Array:
        whole = np.zeros(len(self._analysis.solution.modes))
        whole[rows] = values
        return whole

    @cached_property
    def mean_force(self) -> Array:
        return self._over_modes(self._forces.mean.ravel(), self._setting.rigid_rows)

    def _balance(self, offset: Array) -> tuple[Array, Array]:
        """The mean load left at this offset from the place in calm water, and its stiffness.

        A mooring is taken as it is there.
        """
        structure, station = self._structure, self._structure.station
        springs = structure.restoring + structure.stiffness
        if not (station and station.moorings and station.pull):
            return self.mean_force - springs @ offset, springs
        springs, pull = springs - station.pull.stiffness, station.moorings.at(station.mean + offset)
        load = self.mean_force - springs @ offset + pull.load - station.pull.load
        return load, springs + pull.stiffness

    @cached_property
    def mean_offset(self) -> Array:
        extent = self._setting.hull.panels.extent
        offset = settle(self._balance, self._free, self._arms, extent)
        if offset is None:
            raise InputError(
                f"in the sea from heading {self._response.heading:g}, the bodies find no position "
                "at which the mean drift force is held; stiffen the mooring"
            )
        return offset

    def _force_spectrum(self, difference: float) -> Array:
        """(rigid modes, rigid modes)."""
        forces, count = self._forces, max(_WAVES // len(self._forces.headings), _FEWEST_WAVES)
        edges = np.geomspace(forces.nodes[0], forces.nodes[-1] - difference, count + 1)
        below = np.cumsum(forces.variances, axis=0) - forces.variances / 2
        high, low = (
            np.diff([np.interp(own, forces.grid, each) for each in below.T]).T
            for own in (edges + difference, edges)
        )
        second = (edges[1:] + edges[:-1]) / 2
        first, widths = second + difference, np.diff(edges)[:, None, None]
        phases = forces.phases(first)[:, :, None] * forces.phases(second).conj()[:, None]
        sizes = np.sqrt(8 * high[:, :, None] * low[:, None] / widths)[..., None] * phases
        terms = (forces.terms(first, second) * sizes[..., None]).reshape(-1, forces.mean.size)
        return terms.T @ terms.conj()

    @cached_property
    def _grid(self) -> Array:
        return self._widest * np.geomspace(_SLOWEST, 1, _RESPONSES)

    @cached_property
    def _spectra(self) -> Array:
        """(differences, free modes, free modes): the force's variance about each of `_grid`."""
        from scipy.interpolate import make_interp_spline

        samples = self._widest * np.linspace(0, 0.999, _DIFFERENCES) ** 2
        spectra = np.array(list(map(self._force_spectrum, samples)))
        chosen = self._free[:, None] == self._setting.rigid_rows
        curve = make_interp_spline(samples, chosen @ spectra @ chosen.T, k=1)
        widths = widths_below(self._grid, np.inf)
        widths[0] += self._grid[0]
        return curve(self._grid.clip(max=samples[-1])) * widths[:, None, None]

    @cached_property
    def _stiffness(self) -> Array:
        analysis = self._analysis
        modes = analysis.radiating_modes, analysis.free_modes
        stiffness = self._balance(self.mean_offset)[1] - self._structure.restoring
        moored = replace(self._structure, stiffness=stiffness)
        return dynamic_stiffness(moored, analysis.radiation, *modes, self._grid)

    def _motions(self, damping: Array) -> Array:
        """(differences, free modes, free modes): the motions' covariance about each of `_grid`."""
        among = damping[np.ix_(self._free, self._free)]
        receptance = np.linalg.inv(self._stiffness + 1j * self._grid[:, None, None] * among)
        return (receptance @ self._spectra @ receptance.conj().swapaxes(1, 2)).real

    @cached_property
    def _in_waves(self) -> list[Array]:
        """For each damper, the covariance of its velocities at the waves' own frequencies."""
        response, covariances = self._response, []
        velocities = 1j * response.frequencies[:, None] * response.motions
        for damper in self._structure.all_dampers:
            through = np.tensordot(velocities, damper.levers, (1, 2))
            waters = [
                damper.water(self._setting.wave_train(h), self._analysis.wavenumbers[: len(own)])
                for h, own in response.by_direction.items()
            ]
            if flowing := [water for water in waters if water is not None]:
                through -= np.concatenate(flowing)
            weighted = through * response.variances[:, None, None]
            covariances.append(np.einsum("wei,wej->eij", weighted, through.conj()).real)
        return covariances

    def _damping(self, slow: Array) -> Array:
        """What stands for the dampers, if the slow velocities have this covariance."""
        total = np.zeros_like(self._structure.damping)
        for damper, fast in zip(self._structure.all_dampers, self._in_waves, strict=True):
            levers = damper.levers[..., self._free]
            level = Level((fast + levers @ slow @ levers.swapaxes(1, 2))[None], gaussian=True)
            total += np.tensordot(damper.equivalent(level)[0], damper.levers, 2)
        return total

    @cached_property
    def _parts(self) -> Array:
        """(differences, free modes) of the variance. The drag feels the slow and the fast motions
        together, so it is linearised again with both.
        """
        damping = self._damping(np.zeros((len(self._free), len(self._free))))
        motions = self._motions(damping)
        for _ in range(0 if self._analysis.is_linear else _MOST_PASSES):
            wanted = self._damping(np.tensordot(self._grid**2, motions, 1))
            if (np.abs(np.diag(wanted - damping)) <= _TOLERANCE * np.abs(np.diag(wanted))).all():
                break
            # More damping lessens the motion, so a whole step would overshoot.
            motions = self._motions(damping := damping + 0.6 * (wanted - damping))
        return np.einsum("wii->wi", motions)

    @property
    def deviation(self) -> Array:
        return self._over_modes(np.sqrt(self._parts.sum(axis=0).clip(0)), self._free)

    def report(self, with_motions: bool) -> None:
        variance = self._forces.variances.sum() / (1 - self._response.energy_left_out)
        self._forces.report(variance * self._response.energy_left_out)
        if not with_motions:
            return
        fine, coarse = self._parts.sum(axis=0), 2 * self._parts[::2].sum(axis=0)
        sizes = fine * self._arms[self._free] ** 2
        if (
            sharp := (sizes > 1e-8 * sizes.max()) & (abs(coarse - fine) > _NOTED_SHARE * fine)
        ).any():
            named = ", ".join(self._setting.mode_name(int(row) + 1) for row in self._free[sharp])
            log.warning(
                f"the slow motion in {named} has almost no damping, so its size cannot be trusted. "
                "The waves give none at such periods; add the drag, or a linear damping."
            )
