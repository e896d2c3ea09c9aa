"""One ship in one sea, written as a deck in other units, at another scale or in other axes."""

from dataclasses import astuple, dataclass, replace

import numpy as np
from scipy.linalg import block_diag

import impulsea
import potent.cli
from impulsea.seas import Sea, record_at_body
from impulsea_common.decks.incident_wave_file import Passage, wave_record_text
from impulsea_common.decks.response_control import SlowDrift
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.geometry.panels import Panels
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.meshes.gdf import gdf_text
from impulsea_common.meshes.mesh import Mesh
from impulsea_common.units import Scales, direction
from impulsea_common.waves.random_sea import RandomSea
from impulsea_common.waves.spectrum import Spectrum
from respon.answering import asked_by_inputs, outcome_of, where_possible, with_companions
from respon.body import rigid_mass
from respon.deck import request_of
from respon.job import read_run
from respon.labelling import labelled
from respon.request import STORM_DURATION
from respon.results import slow_drift
from respon.results.catalogue import GROUPS
from tests.respon.mooring_files import mooring_text
from verify.bodies import HALF, transom_hull
from verify.decks import Deck

LENGTH, GRAVITY, DENSITY, HEADING = 50.0, 9.80665, 1025.0, 140.0
_AS_DRAWN = LENGTH * HALF.mirror_vertices(transom_hull(8, 2))
_STATICS = hydrostatics(Hull(Panels(_AS_DRAWN), Symmetry()))
# The origin is over the centre of buoyancy. Elsewhere the mean moments by pressure would depend on
# the order of the rotations, and so on which axis is called x.
HULL = _AS_DRAWN - _STATICS.centre_of_buoyancy * [1, 1, 0]
MASS = DENSITY * _STATICS.volume
CENTRE, RADII = np.array([0.0, 0.0, -1.4]), np.array([3.0, 12.0, np.hypot(3, 12)])
# Blocks of that same inertia. They lie along x, so a view that turns the axes goes without them.
BLOCKS = np.array([[-(432**0.5), 432**0.5, MASS / 2, y, CENTRE[2], 5**0.5] for y in (-2, 2)])
CUTS = {"cuts": (-8.0, 11.0), "lengthwise_cuts": (0.5,), "cut_height": -0.7}
DAMPING = np.diag([2e4, 9e4, 1e4, 2e6, 3e6, 2e7])
STIFFNESS = np.diag([3e4, 5e4, 0, 4e6, 0, 4e7])
# Only in yaw is this the same in any axes of the body.
QUADRATIC_DAMPING, WAVE_AMPLITUDE = np.diag([0, 0, 0, 0, 0, 2e9]), 0.7
KEEL_ENDS, KEEL_BREADTH, VISCOSITY = np.array([[-8.0, 0, 0], [6.0, 0, 0]]), 0.2, 1e-6
AUTOPILOT = impulsea.Autopilot(area=2.0, position=np.array([-22.0, 0, -1.5]), gains=(2, 8, 0.004))
FREQUENCIES, SPECTRUM = np.array([0.3, 0.6, 0.9]), Spectrum(1.0, 14.0, 2.0)
# A second ship has this share of the first's beam, and of her matrices.
NARROWER = 0.8
HULLS = HULL, HULL * [1, NARROWER, 1]
_APART = np.array([[0.0, 0.0, 0.0], [12.0, 22.0, 0.0]])
_BOTH = Panels(np.concatenate([hull + at for hull, at in zip(HULLS, _APART, strict=True)]))
# Of one ship, and of two. Their middle is at the earth's origin, so either may time the records.
PLACES = {1: _APART[:1], 2: _APART - _BOTH.middle * [1, 1, 0]}
# The first is named as a mode is, which must not change its units.
POINTS, PANELS = {"roll": (20.0, 2.0, 0.6), "keel": (14.0, 0.3, -0.4)}, (3, 10)
# From the first ship: on the surface beside her, and under her.
FIELD_POINTS = np.array([[5.0, 5.5, 0.0], [-10.0, 2.0, -6.0]])
# MAXTR, MINTD and MAXTD, in seconds.
RECORDS = np.array([20.0, -20.0, 30.0])
STEP, SAMPLES, CELL_SIZE, HASKIND_HEADING = 0.25, 240, 2.75, 120.0

# A member's ends, and a plate's centre and normal; their diameter and area; and their Cd.
MEMBER, PLATE = np.array([[-15, 2, -4], [10, -3, 2.0]]), np.array([[18, 1, -3], [0.2, 0.3, 1]])
DRAG_SIZES, DRAG_COEFFICIENT, CURRENT = (2.0, 40.0), 3.0, (0.05, 70.0)
FAIRLEADS = np.array([[x, y, -1.0] for x in (-20, 20) for y in (-3, 3)])


@dataclass(frozen=True)
class Method:
    free_surface: str
    speed: float
    bodies: int = 1
    # The first body has one generalized mode.
    bends: bool = False

    def __str__(self):
        extras = "-pair" * (self.bodies > 1) + "-bending" * self.bends
        return f"{self.free_surface}-{'speed' if self.speed else 'rest'}{extras}"

    @property
    def is_moored(self):
        """With drag and a current too. The waves are small, as the lines' geometry is exact."""
        return self.free_surface == "panels" and not self.speed

    def whole(self, rigid, generalized, share=NARROWER):
        """A matrix over all the modes, from the first ship's and a value for her bending."""
        return block_diag(rigid, *[generalized] * self.bends, *[share * rigid] * (self.bodies - 1))

    @property
    def stiffness(self):
        """At speed, the surge is left to the course keeping."""
        return STIFFNESS * (np.arange(6) > 0) if self.speed else STIFFNESS

    def matrices(self):
        """Mass, damping and stiffness. A spring joins the first ship's heave to the last mode."""
        squares = np.diag(RADII**2) + CENTRE @ CENTRE * np.eye(3) - np.outer(CENTRE, CENTRE)
        inertia = rigid_mass(MASS, CENTRE, np.sign(squares) * np.sqrt(np.abs(squares)))
        stiffness = self.whole(self.stiffness, 2e5)
        if len(stiffness) > 6:
            stretch = np.eye(len(stiffness))[2] - np.eye(len(stiffness))[-1]
            stiffness += 1e5 * np.outer(stretch, stretch)
        return self.whole(inertia, MASS / 5), self.whole(DAMPING, 1e4), stiffness


def bending(x, y, z):
    """Sections stay plane, and turn as the ship sags."""
    return [(-8 * x * z / LENGTH**2, 0 * y, 4 * (x / LENGTH) ** 2 - 0.3)]


def _words(values):
    return " ".join(repr(float(value)) for value in np.ravel(values))


@dataclass(frozen=True)
class View:
    """`lengths`, `times` and `masses` are its numbers for a metre, a second and a kilogram.

    The body's axes are turned by `turn` about a new `origin`, and the whole ship lies at `place`.
    """

    ulen: float = LENGTH
    lengths: float = 1.0
    times: float = 1.0
    masses: float = 1.0
    turn: float = 0.0
    origin: tuple = (0.0, 0.0, 0.0)
    place: tuple = (0.0, 0.0, 0.0)

    @property
    def axes(self):
        return np.array([direction(self.turn), direction(self.turn + 90), [0, 0, 1]])

    def local(self, points):
        return (points - self.origin) @ self.axes.T

    @property
    def motions(self):
        """The plain view's six motions, for a unit of each of this view's, in metres."""
        back = self.axes.T
        lever = np.cross(self.origin, back.T).T
        return np.block([[back, lever], [0 * back, back]])

    def _change(self, method):
        arms = np.diag(np.repeat([1, self.lengths], 3))
        return method.whole(self.motions @ arms, 1.0, share=1.0)

    def user_force(self, method):
        """The text of a file: dampers as strong again as the ship's own."""
        change = self._change(method)
        damping = self.masses / self.times * change.T @ method.matrices()[1] @ change
        return (
            f"def force(t, displacement, velocity):\n    return -({damping.tolist()} @ velocity)\n"
        )

    def _body_properties(self, method):
        change = self._change(method)
        lines = [f"1 {_words(self.lengths * self.local(CENTRE))}", "9*0"] * method.bodies
        for values, derivative in zip(method.matrices(), (2, 1, 0), strict=True):
            unit = self.masses * self.times ** (derivative - 2)
            lines += ["1", *map(_words, unit * change.T @ values @ change)]
        quadratic = method.whole(QUADRATIC_DAMPING, 0.0) * self.masses * self.lengths**2
        lines.append(f"QUADRATIC_DAMPING = {_words(np.diag(quadratic))}")
        if method.is_moored:
            (diameter, area), length = DRAG_SIZES, self.lengths
            member = *length * self.local(MEMBER).ravel(), length * diameter, DRAG_COEFFICIENT
            plate = *length * self.local(PLATE[0]), *self.axes @ PLATE[1], length**2 * area
            lines += [
                f"MEMBERS = {_words(member)}",
                f"PLATES =\n{_words(plate)} {DRAG_COEFFICIENT}",
            ]
        return "\n".join([*lines, *self._handling()])

    def _handling(self):
        """Of the first ship."""
        length, time = self.lengths, self.times
        ends = np.sort(self.local(KEEL_ENDS) @ np.abs(self.axes[:, 0]))
        rudder = AUTOPILOT.area * length**2, *length * self.local(AUTOPILOT.position), 1.8
        return [
            f"BILGE_KEELS(1) = {_words(length * np.append(ends, KEEL_BREADTH))}",
            f"VISCOSITY(1) = {VISCOSITY * length**2 / time!r}",
            f"RUDDER(1) = {_words(rudder)}",
            f"AUTOPILOT_GAINS(1) = {_words(np.multiply(AUTOPILOT.gains, [1, time, 1 / length]))}",
        ]

    def mooring(self):
        """Level, weightless ropes, whose pulls balance. The file is in SI units in any deck."""
        size = self.times**2
        mass = self.masses if np.isclose(size, self.lengths) else 1.0
        anchors = FAIRLEADS * [5, 20, 1] + self.place
        points = [("Fixed", size * at) for at in anchors]
        points += [("Vessel", size * at) for at in self.local(FAIRLEADS)]
        lines = [("rope", n, n + 4, size * 97) for n in range(1, 5)]
        rope = f"{0.1 * size} {DENSITY * np.pi / 400 * mass / size} {1e6 * mass} -1 0 1 1 0 0"
        return mooring_text(points, lines, 200 * size, types={"rope": rope})

    def _mode_shapes(self):
        return (
            f"import numpy as np\nfrom {__name__} import bending\ndef modes(x, y, z):\n"
            f"    axes = np.array({self.axes.tolist()})\n"
            f"    plain = np.stack([x, y, z], -1) / {self.lengths!r} @ axes + {self.origin}\n"
            "    return [tuple(np.tensordot(axes, bending(*np.moveaxis(plain, -1, 0))[0], 1))]\n"
        )

    def waves(self, method):
        """One short group, which comes and goes within the record.

        It is taken at the origin of one body, but at the earth's for several.
        """
        speed, at = method.speed, self.origin if method.bodies == 1 else np.negative(self.place)
        frequencies = np.linspace(0.2, 1.2, 101)
        wavenumbers, along = frequencies**2 / GRAVITY, direction(HEADING)
        met = frequencies - wavenumbers * speed * along[0]
        phases = wavenumbers * (along @ at) + met * STEP * SAMPLES / 2
        height = 1e-5 if method.is_moored else 0.01
        amplitudes = height * np.exp(-(((frequencies - 0.7) / 0.2) ** 2) - 1j * phases)
        passage = Passage(speed, HEADING, np.inf, GRAVITY)
        record = record_at_body(passage, Sea(frequencies, amplitudes), STEP, SAMPLES)
        return replace(
            record,
            speed=speed * self.lengths / self.times,
            step=STEP * self.times,
            elevations=record.elevations * self.lengths,
        )

    def write(self, folder, method):
        length, time, moving = self.lengths, self.times, int(method.speed > 0)
        places = length * (PLACES[method.bodies] + self.origin + self.place)
        panelled = f"FREE_SURFACE = panels\nCELL_SIZE = {CELL_SIZE * length!r}"
        haskind = f"1 {HASKIND_HEADING}\n" * (1 - moving)
        keys = panelled if method.free_surface == "panels" else "BASIS_FLOW = double-body"
        first, *others = (f"{_words(at)} {self.turn}" for at in places)
        flags = f"0 1\n1 1 1 1 1 1 {int(method.bends)}"
        scales = Scales(self.ulen * length, GRAVITY * length / time**2)
        Deck(
            length * self.local(HULL),
            Symmetry(),
            scales,
            flags="0 1 1 0" if moving else "1 1 1 0",
            speed=method.speed * length / time,
            placement=first + "".join(f"\n{flags}\nsecond.gdf\n{other}" for other in others),
            bodies=method.bodies,
            generalized=int(method.bends and not others),
            times=f"0 {_words(time * RECORDS)}",
            headings=(HEADING,),
            keys=f"{keys}\nFIELD_POINTS = field.txt" + "\nMODE_SHAPES = shapes.py" * method.bends,
            rcf=f"{moving} 2 {1 - moving} 2 1 1 1 0 0\n{haskind}2 {PANELS[0]} {PANELS[1]}\n"
            f"1 {1 - moving} 1 2 3 1 1 1 {int(not method.bends)}\n"
            + _words(FREQUENCIES[[0, -1]] / time),
            bpf=self._body_properties(method),
        ).write(folder)
        second = Mesh("second", scales, Symmetry(), length * self.local(HULLS[1]))
        (folder / "second.gdf").write_text(gdf_text(second))
        field_points = length * (FIELD_POINTS + PLACES[method.bodies][0] + self.place)
        (folder / "field.txt").write_text("\n".join(map(_words, field_points)))
        (folder / "shapes.py").write_text(self._mode_shapes())
        (folder / "force.py").write_text(self.user_force(method))
        (folder / "run.iwf").write_text(wave_record_text("waves", self.waves(method)))
        named = [f"{k} {_words(length * self.local(np.array(v)))}\n" for k, v in POINTS.items()]
        (folder / "points.txt").write_text("".join(named))
        with (folder / "run.rcf").open("a") as file:
            file.write(f"run.iwf\nDENSITY = {DENSITY * self.masses / length**3!r}\n")
            file.write("POINTS = points.txt\n")
            file.write(f"WAVE_AMPLITUDE = {WAVE_AMPLITUDE * length!r}\n")
            file.write("FORCE = force.py\n")
            if method.is_moored:
                (folder / "lines.dat").write_text(self.mooring())
                speed = CURRENT[0] * length / time
                file.write(f"MOORING = lines.dat\nCURRENT = {speed!r} {CURRENT[1]}\n")
        if not (self.turn or method.bends):
            self._write_cuts(folder)

    def _write_cuts(self, folder):
        units = np.where(np.arange(6) == 2, self.masses, self.lengths)
        (folder / "masses.txt").write_text("\n".join(map(_words, BLOCKS * units)))
        with (folder / "run.bpf").open("a") as file:
            file.write("\nMASS_DISTRIBUTION = masses.txt\n")
        with (folder / "run.rcf").open("a") as file:
            for name, values in CUTS.items():
                file.write(f"{name.upper()} = {_words(np.multiply(values, self.lengths))}\n")

    def results(self, folder):
        """Of the deck, by group: all that the solution can give, whether an RCF can ask or not."""
        assert potent.cli.main([str(folder)]) == 0
        control, solution = read_run(folder)
        request = replace(
            request_of(control, solution),
            spectrum=RandomSea.of(
                Spectrum(
                    SPECTRUM.significant_height * self.lengths,
                    SPECTRUM.peak_period * self.times,
                    SPECTRUM.gamma,
                )
            ),
            duration=STORM_DURATION * self.times,
        )
        request = with_companions(asked_by_inputs(request), solution)
        by_flags = labelled(outcome_of(request, solution), ())
        found = {}
        for group in GROUPS:
            # The slow drift depends on the origin, so the other results are kept free of it.
            slow = SlowDrift.FULL if group in slow_drift.GROUPS else SlowDrift.OFF
            own = where_possible(
                replace(request, results={}, slow_drift=slow), solution, [group.name]
            )
            if request.asks(group.name):
                found[group] = by_flags
            elif own.results:
                found[group] = labelled(outcome_of(own, solution), ())
        return found


def by_api(method, folder):
    """The plain view with no deck: each set of results that the public API gives."""
    own = (
        {"cell_size": CELL_SIZE} if method.free_surface == "panels" else {"wave_span": RECORDS[1:]}
    )
    shapes = bending if method.bends else 0, 0
    bodies = [
        impulsea.Body(impulsea.Mesh(hull), position=place, generalized_modes=modes)
        for hull, place, modes in zip(HULLS, PLACES[method.bodies], shapes, strict=False)
    ]
    model = impulsea.solve(
        bodies if method.bends or method.bodies > 1 else bodies[0].mesh,
        speed=method.speed,
        headings=HEADING,
        free_surface=method.free_surface,
        duration=RECORDS[0],
        field_points=FIELD_POINTS + PLACES[method.bodies][0],
        velocities=True,
        **own,
    )
    loading = impulsea.Loading(
        centre_of_gravity=CENTRE,
        radii_of_gyration=RADII,
        damping=DAMPING,
        stiffness=method.stiffness,
    )
    if method.bends or method.bodies > 1:
        matrices = dict(zip(("mass", "damping", "stiffness"), method.matrices(), strict=True))
        others = [impulsea.Loading(centre_of_gravity=CENTRE)] * (method.bodies - 1)
        loading = [impulsea.Loading(centre_of_gravity=CENTRE, **matrices), *others]
    first, *others = loading if isinstance(loading, list) else [loading]
    keels = *KEEL_ENDS[:, 0], KEEL_BREADTH
    first = replace(first, bilge_keels=keels, viscosity=VISCOSITY, autopilot=AUTOPILOT)
    loading = [replace(first, quadratic_damping=method.whole(QUADRATIC_DAMPING, 0.0)), *others]
    cuts = {} if method.bends else CUTS
    loading[0] = replace(loading[0], mass_distribution=BLOCKS if cuts else None)
    site = {}
    if method.is_moored:
        (folder / "lines.dat").write_text(View().mooring())
        site = {"mooring": folder / "lines.dat", "current": CURRENT}
        member, plate = (
            (*own, size, DRAG_COEFFICIENT)
            for own, size in zip((MEMBER, PLATE), DRAG_SIZES, strict=True)
        )
        loading[0] = replace(loading[0], members=[member], plates=[plate])
    waves = impulsea.RecordedWaves(View().waves(method).elevations, STEP, at_body=True)

    def force(t, displacement, velocity):
        return -method.matrices()[1] @ velocity

    found = [
        model.responses(
            FREQUENCIES,
            loading,
            wave_amplitude=WAVE_AMPLITUDE,
            drift=True,
            pressures=True,
            points=POINTS,
            velocities=True,
            **cuts,
            **site,
        ),
        model.statistics(
            impulsea.SeaState(*astuple(SPECTRUM)), loading, points=POINTS, **cuts, **site
        ),
        model.simulate(
            waves,
            loading,
            panels=PANELS,
            velocities=True,
            force=force,
            points=POINTS,
            **cuts,
            **site,
        ),
        model.impulse_responses(),
    ]
    if method.bends:
        # Only a hull that is held stays rigid, as this method needs.
        found.append(model.responses(FREQUENCIES, drift="pressure"))
    if not method.speed:
        sea = impulsea.SeaState(*astuple(SPECTRUM))
        found += [
            model.responses(FREQUENCIES, drift="difference"),
            model.statistics(sea, loading, slow_drift=True, **site),
            model.simulate(waves, loading, slow_drift=True, **site),
        ]
        by_haskind = model.with_forces(haskind_headings=HASKIND_HEADING)
        found += [
            by_haskind.impulse_responses(),
            by_haskind.responses(FREQUENCIES, loading, wave_amplitude=WAVE_AMPLITUDE, **site),
        ]
    return found
