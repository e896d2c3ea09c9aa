"""All that an RCF asks for, labelled and in the deck's own units. docs/outputs.md lists it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from impulsea_common.decks.response_control import Output
from impulsea_common.labelled import Results, ResultsBuilder
from impulsea_common.modes import RIGID_MODE_NAMES
from impulsea_common.units import Array
from impulsea_common.version import __version__
from respon.dimensions import Dimensions
from respon.forces.excitation import Excitation
from respon.forces.local import panel_numbers
from respon.outcome import Outcome, WaveKernels
from respon.output.band import encounter_limit, wave_limit

if TYPE_CHECKING:
    from respon.simulation.cummins import Simulation

RESULTS_NAME = "respon.nc"
_CONVENTIONS = (
    "A complex amplitude X stands for Re(X exp(i omega_e t)), with a wave crest at the earth's "
    "origin at t = 0. Forces and motions are in each body's own axes, about its origin. Units are "
    "given for translations: for a rotation, read a force as a moment and a length as radians. "
    "Where the deck is not in metres, L is its unit of length and M the unit of mass of DENSITY."
)
_PAIRS = "mode radiating_mode"


class Labeller(ResultsBuilder):
    def __init__(self, outcome: Outcome) -> None:
        super().__init__()
        self._outcome, self._analysis = outcome, outcome.analysis
        self._setting = outcome.analysis.solution.setting
        self._size = Dimensions(self._setting, outcome.control.density)
        self._modes("mode", range(1, len(self._size.motion) + 1), "mode")

    def _put(self, name: str, axes: str, values: Any, units: str, description: str) -> None:
        self.add(name, axes, values, self._size.units(units), description)

    def _modes(self, name: str, modes: Sequence[int], description: str) -> Array:
        rows = np.array(modes, int) - 1
        self.axis(name, self._size.mode_labels[rows], "1", description)
        return rows

    def _times(self, name: str, times: Array) -> None:
        self.axis(name, times * self._size.time, "s", "time")

    def _headings(self, name: str, headings: Sequence[float]) -> None:
        self.axis(name, np.array(headings, float), "degree", "direction that the waves travel in")

    def statics(self) -> None:
        structure, size = self._analysis.structure, self._size
        self.axis("body", 1 + np.arange(len(structure.statics)), "1", "body")
        self.axis("axis", list("xyz"), "1", "axis of the body")
        self._modes("moving_mode", range(1, len(size.motion) + 1), "mode of the motion")
        for name, values, derivative, units, description in (
            ("mass", structure.mass, 2, "kg", "the body's own inertia"),
            ("restoring", structure.restoring, 0, "N m-1", "stiffness from buoyancy and weight"),
            ("external_damping", structure.damping, 1, "N s m-1", "EXDAMP"),
            ("external_stiffness", structure.stiffness, 0, "N m-1", "EXSTIFF"),
        ):
            values = values * size.reaction(derivative)
            self._put(name, "mode moving_mode", values, units, description)
        volumes = [own.volume * size.length**3 for own in structure.statics]
        self._put("volume", "body", volumes, "m3", "displaced volume")
        buoyancy = [own.centre_of_buoyancy for own in structure.statics]
        for name, centres in (("buoyancy", buoyancy), ("gravity", structure.centres_of_gravity)):
            centres_of = np.array(centres) * size.length
            self._put(f"centre_of_{name}", "body axis", centres_of, "m", f"centre of {name}")
        self._attitude()

    def _attitude(self) -> None:
        surface = self._analysis.solution.surface
        if surface and (attitude := surface.attitude):
            sinkage = attitude.sinkage * self._size.length
            self._put("sinkage", "", sinkage, "m", "amidships in calm water, downwards")
            self._put("trim", "", np.degrees(attitude.trim), "degree", "in calm water, bow down")

    def frequencies(self) -> None:
        size, values = self._size, self._analysis.frequencies / self._size.time
        self.axis("frequency", values, "rad s-1", "of the waves, or of a forced motion")
        self._put("period", "frequency", 2 * np.pi / values, "s", "period")
        wavenumbers = self._analysis.wavenumbers / size.length
        self._put("wavenumber", "frequency", wavenumbers, "m-1", "wavenumber")

    def steady(self) -> None:
        steady, force = self._analysis.steady, self._size.force
        self._times("start_time", steady.times)
        history = steady.history * force
        self._put("starting_force", "start_time mode", history, "N", "force after a sudden start")
        for name, values, pressure in (
            ("steady_force", steady.full_limit, "the full pressure"),
            ("linear_steady_force", steady.linear_limit, "the linear pressure"),
        ):
            self._put(name, "mode", values * force, "N", f"calm-water force by {pressure}")

    def _reaction(self, derivative: int) -> Array:
        rows = self._modes("radiating_mode", self._analysis.radiating_modes, "mode of the motion")
        return self._size.reaction(derivative)[:, rows]

    def radiation_responses(self) -> None:
        response = self._analysis.radiation
        self._times("time", response.times)
        for name, values, derivative, units, description in (
            ("infinite_added_mass", response.added_mass, 2, "kg", "a, at infinite frequency"),
            ("speed_damping", response.damping, 1, "N s m-1", "b, from forward speed"),
            ("speed_restoring", response.restoring, 0, "N m-1", "c, from forward speed"),
        ):
            self._put(name, _PAIRS, values * self._reaction(derivative), units, description)
        kernel = response.kernel * self._reaction(0)
        self._put("radiation_kernel", f"time {_PAIRS}", kernel, "N m-1", "K, for the velocity")

    def coefficients(self) -> None:
        added_mass, damping = self._analysis.radiation.coefficients(self._analysis.frequencies)
        for name, values, units, description in (
            ("added_mass", added_mass * self._reaction(2), "kg", "added mass"),
            ("damping", damping * self._reaction(1), "N s m-1", "radiation damping"),
        ):
            self._put(name, f"frequency {_PAIRS}", values, units, description)

    def _wave_axes(self, excitation: Excitation) -> tuple[str, str, Array]:
        """The prefix of this source's names, the name of its axis of modes, and their rows."""
        prefix = "haskind_" if excitation.by_haskind else ""
        self._headings(f"{prefix}heading", excitation.headings)
        complete = len(excitation.modes) == len(self._size.motion)
        axis = "mode" if complete else "radiating_mode" if prefix else "excited_mode"
        rows = np.array(excitation.modes) - 1
        if not complete:
            self._modes(axis, excitation.modes, "mode that was solved")
        return prefix, axis, rows

    def wave_responses(self, excitation: Excitation, kernels: WaveKernels) -> None:
        (prefix, modes, rows), size = self._wave_axes(excitation), self._size
        step = self._analysis.solution.step
        firsts = [round(kernel.times[0] / step) for kernel in kernels.values()]
        first, last = min(firsts), max(round(k.times[-1] / step) for k in kernels.values())
        count = max(1, *(part for _, part in kernels))
        self._times(f"{prefix}wave_time", step * np.arange(first, last + 1))
        self.axis(f"{prefix}part", 1 + np.arange(count), "1", "part of a following sea")
        both = np.zeros((2, len(excitation.headings), count, last + 1 - first, len(rows)))
        for start, ((heading, part), kernel) in zip(firsts, kernels.items(), strict=True):
            own = both[:, excitation.headings.index(heading), max(part - 1, 0), start - first :]
            own[:, : len(kernel.times)] = kernel.total[:, rows], kernel.scattered[:, rows]
        both *= size.force[rows] / size.length / size.time
        axes = f"{prefix}heading {prefix}part {prefix}wave_time {modes}"
        for name, values in zip(("excitation", "scattering"), both, strict=True):
            description = f"{name} kernel, for the elevation at the body's origin"
            self._put(f"{prefix}{name}_kernel", axes, values, "N m-1 s-1", description)

    def _encounter(self, prefix: str, headings: Sequence[float]) -> None:
        met = np.array(list(map(self._analysis.encounter_frequencies, headings))) / self._size.time
        axes, description = f"{prefix}heading frequency", "negative where the body overtakes"
        self._put(f"{prefix}encounter_frequency", axes, met, "rad s-1", description)

    def wave_forces(self, excitation: Excitation, forces: Array) -> None:
        prefix, modes, rows = self._wave_axes(excitation)
        self._encounter(prefix, excitation.headings)
        values = (forces * self._size.force / self._size.length)[..., rows]
        axes, description = f"{prefix}heading frequency {modes}", "force over wave amplitude"
        self._put(f"{prefix}exciting_force", axes, values, "N m-1", description)

    def motions(self) -> None:
        driving = self._analysis.driving
        prefix, _, _ = self._wave_axes(driving)
        self._encounter(prefix, driving.headings)
        values = self._analysis.motions * self._size.motion / self._size.length
        description = "motion over wave amplitude; zero in a held mode"
        self._put("rao", f"{prefix}heading frequency mode", values, "m m-1", description)

    def _cases(self) -> None:
        self._headings("heading", [case.heading for case in self._outcome.cases])

    def _panels(self, name: str, panels: Array) -> None:
        hull = self._setting.hull
        self.axis(name, panel_numbers(self._setting)[panels], "1", "numbered as in PNLLST")
        centroids = (hull.panels.centroids[panels] - hull.origin) * self._size.length
        self._put(f"{name}_centroid", f"{name} axis", centroids, "m", "centroid")

    def _local_unit(self, name: str) -> tuple[float, str]:
        if name == "pressure":
            return self._size.specific_weight * self._size.length, "Pa"
        return self._size.length / self._size.time, "m s-1"

    def local_quantities(self) -> None:
        self._cases()
        self._panels("panel", self._outcome.panels_in_order)
        for name, values in self._outcome.local_amplitudes.items():
            unit, units = self._local_unit(name)
            scaled = values.swapaxes(0, 1) * unit / self._size.length
            description = f"{name} over wave amplitude"
            self._put(name, "heading frequency panel", scaled, f"{units} m-1", description)

    def _drift(self, name: str, axes: str, values: Array, moments: Array) -> None:
        self._cases()
        scaled = values * self._size.specific_weight * self._size.length ** (1 + moments)
        description = f"mean force over wave amplitude squared, by {name}"
        self._put(f"{name}_drift", f"heading frequency {axes}", scaled, "N m-2", description)

    def momentum_drift(self) -> None:
        self.axis("horizontal_mode", ["surge", "sway", "yaw"], "1", "mode")
        self._drift(
            "momentum", "horizontal_mode", self._outcome.momentum_drift, np.array([0, 0, 1])
        )
        self._added_resistance()

    def _added_resistance(self) -> None:
        outcome, unit = self._outcome, self._size.specific_weight * self._size.length
        description = "mean force against the course, over wave amplitude squared"
        self._put(
            "added_resistance",
            "heading frequency",
            outcome.added_resistance * unit,
            "N m-2",
            description,
        )
        if self._setting.speed:
            values, description = outcome.short_wave_resistance * unit, "the asymptote's part of it"
            self._put("short_wave_resistance", "heading frequency", values, "N m-2", description)

    def pressure_drift(self) -> None:
        self.axis("rigid_mode", RIGID_MODE_NAMES, "1", "mode")
        values = self._outcome.pressure_drift[..., :6]
        self._drift("pressure", "body rigid_mode", values, np.repeat([0, 1], 3))
        self._added_resistance()

    def simulation(self, simulation: "Simulation") -> None:
        size, times = self._size, simulation.times
        self._times("simulation_time", times)
        elevation = simulation.seaway.elevations.sum(axis=1)[: len(times)] * size.length
        self._put("elevation", "simulation_time", elevation, "m", "wave at the body's origin")
        quantities = {"displacement": "m", "velocity": "m s-1", "acceleration": "m s-2"}
        for order, (name, units) in enumerate(quantities.items()):
            values = simulation.sampled[order] * size.motion / size.time**order
            self._put(name, "simulation_time mode", values, units, f"simulated {name}")

    def simulated_readings(self) -> None:
        self._panels("listed_panel", self._outcome.listed_panels)
        for name, values in self._outcome.simulated_readings.items():
            unit, units = self._local_unit(name)
            axes = "simulation_time listed_panel"
            self._put(f"simulated_{name}", axes, values * unit, units, f"simulated {name}")

    def finished(self, warnings: Sequence[str]) -> Results:
        solution, size = self._analysis.solution, self._size
        limits = [encounter_limit(solution)]
        if solution.diffraction:
            limits += [wave_limit(solution, h, True) for h in solution.diffraction.headings]
        attributes = {
            "source": f"impulsea {__version__}",
            "title": solution.provenance.control_title,
            "mesh_title": solution.provenance.mesh_title,
            "conventions": _CONVENTIONS,
            "density": size.density,
            "gravity": self._setting.scales.gravity,
            "length_scale": size.length,
            "speed": self._setting.speed * self._setting.scales.speed,
            "depth": self._setting.depth * size.length,
            "free_surface": "panels" if solution.surface else "green",
            "attitude": "static" if solution.setting_at_rest is solution.setting else "running",
            "highest_trusted_frequency": min(each.frequency for each in limits) / size.time,
            "finished": int(solution.provenance.finished),
            "warnings": "\n".join(warnings),
        }
        return Results(self.variables, attributes)


def labelled(outcome: Outcome) -> Labeller:
    labeller, analysis = Labeller(outcome), outcome.analysis
    labeller.statics()
    if len(analysis.frequencies):
        labeller.frequencies()
    makers = {
        Output.STEADY_FORCES: labeller.steady,
        Output.RADIATION_RESPONSES: labeller.radiation_responses,
        Output.HASKIND_RESPONSES: lambda: labeller.wave_responses(
            analysis.haskind, outcome.haskind_kernels
        ),
        Output.DIFFRACTION_RESPONSES: lambda: labeller.wave_responses(
            analysis.diffraction, outcome.diffraction_kernels
        ),
        Output.SIMULATION: lambda: labeller.simulation(outcome.simulation),
        Output.SIMULATED_PRESSURES: labeller.simulated_readings,
        Output.SIMULATED_VELOCITIES: labeller.simulated_readings,
        Output.RADIATION_COEFFICIENTS: labeller.coefficients,
        Output.HASKIND_FORCES: lambda: labeller.wave_forces(
            analysis.haskind, analysis.haskind_forces
        ),
        Output.DIFFRACTION_FORCES: lambda: labeller.wave_forces(
            analysis.diffraction, analysis.diffraction_forces
        ),
        Output.MOTIONS: labeller.motions,
        Output.LOCAL_QUANTITIES: labeller.local_quantities,
        Output.MOMENTUM_DRIFT: labeller.momentum_drift,
        Output.PRESSURE_DRIFT: labeller.pressure_drift,
    }
    for output, make in makers.items():
        if outcome.asks(output):
            make()
    return labeller
