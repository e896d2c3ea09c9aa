"""One ship in one sea, written as a deck in other units, at another scale or in other axes."""

from dataclasses import astuple, dataclass, replace

import numpy as np

import impulsea
import potent.cli
from impulsea.seas import Sea, record_at_body
from impulsea_common.decks.incident_wave_file import Passage, wave_record_text
from impulsea_common.geometry.hull import Hull
from impulsea_common.geometry.hydrostatics import hydrostatics
from impulsea_common.geometry.panels import Panels
from impulsea_common.geometry.symmetry import Symmetry
from impulsea_common.units import Scales, direction
from impulsea_common.waves.spectrum import Spectrum
from respon.answering import outcome_of, where_possible
from respon.body import rigid_mass
from respon.deck import request_of
from respon.job import read_run
from respon.labelling import labelled
from respon.results.catalogue import GROUPS
from verify.bodies import HALF, transom_hull
from verify.decks import Deck

LENGTH, GRAVITY, DENSITY, HEADING = 50.0, 9.80665, 1025.0, 140.0
_AS_DRAWN = LENGTH * HALF.mirror_vertices(transom_hull(8, 2))
_STATICS = hydrostatics(Hull(Panels(_AS_DRAWN), Symmetry()))
# The origin is over the centre of buoyancy. Elsewhere the mean moments by pressure would depend on
# the order of the rotations, and so on which axis is called x.
HULL = _AS_DRAWN - _STATICS.centre_of_buoyancy * [1, 1, 0]
MASS = DENSITY * _STATICS.volume
CENTRE, RADII = np.array([0.0, 0.0, -1.4]), np.array([3.0, 12.0, 13.0])
DAMPING = np.diag([2e4, 9e4, 1e4, 2e6, 3e6, 2e7])
STIFFNESS = np.diag([3e4, 5e4, 0, 4e6, 0, 4e7])
FREQUENCIES, SPECTRUM = np.array([0.3, 0.6, 0.9]), Spectrum(1.0, 14.0, 2.0)
POINTS, PANELS = np.array([[20.0, 2.0, 4.0]]), (3, 10)
# MAXTR, MINTD and MAXTD, in seconds.
RECORDS = np.array([20.0, -20.0, 30.0])
STEP, SAMPLES, CELL_SIZE, HASKIND_HEADING = 0.25, 240, 2.75, 120.0


@dataclass(frozen=True)
class Method:
    free_surface: str
    speed: float

    def __str__(self):
        return f"{self.free_surface}-{'speed' if self.speed else 'rest'}"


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

    def _matrix(self, values, derivative):
        arms = np.repeat([1, self.lengths], 3)
        unit = self.masses * self.times ** (derivative - 2) * np.outer(arms, arms)
        return unit * (self.motions.T @ values @ self.motions)

    def _body_properties(self):
        squares = np.diag(RADII**2) + CENTRE @ CENTRE * np.eye(3) - np.outer(CENTRE, CENTRE)
        inertia = rigid_mass(MASS, CENTRE, np.sign(squares) * np.sqrt(np.abs(squares)))
        lines = [f"1 {_words(self.lengths * self.local(CENTRE))}", "9*0"]
        for values, derivative in ((inertia, 2), (DAMPING, 1), (STIFFNESS, 0)):
            lines += ["1", *map(_words, self._matrix(values, derivative))]
        return "\n".join(lines)

    def waves(self, speed):
        """One short group, which comes and goes within the record, at the body's origin."""
        frequencies = np.linspace(0.2, 1.2, 101)
        wavenumbers, along = frequencies**2 / GRAVITY, direction(HEADING)
        met = frequencies - wavenumbers * speed * along[0]
        phases = wavenumbers * (along @ self.origin) + met * STEP * SAMPLES / 2
        amplitudes = 0.01 * np.exp(-(((frequencies - 0.7) / 0.2) ** 2) - 1j * phases)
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
        at = length * np.add(self.origin, self.place)
        panelled = f"FREE_SURFACE = panels\nCELL_SIZE = {CELL_SIZE * length!r}"
        haskind = f"1 {HASKIND_HEADING}\n" * (1 - moving)
        Deck(
            length * self.local(HULL),
            Symmetry(),
            Scales(self.ulen * length, GRAVITY * length / time**2),
            flags="0 1 1 0" if moving else "1 1 1 0",
            speed=method.speed * length / time,
            placement=f"{_words(at)} {self.turn}",
            times=f"0 {_words(time * RECORDS)}",
            headings=(HEADING,),
            keys=panelled if method.free_surface == "panels" else "BASIS_FLOW = double-body",
            rcf=f"{moving} 2 {1 - moving} 2 1 1 1 0 0\n{haskind}2 {PANELS[0]} {PANELS[1]}\n"
            f"1 {1 - moving} 1 2 3 0 0 1 1\n{_words(FREQUENCIES[[0, -1]] / time)}",
            bpf=self._body_properties(),
        ).write(folder)
        (folder / "run.iwf").write_text(wave_record_text("waves", self.waves(method.speed)))
        with (folder / "run.rcf").open("a") as file:
            file.write(f"run.iwf\nDENSITY = {DENSITY * self.masses / length**3!r}\n")

    def results(self, folder):
        """Of the deck, by group: all that the solution can give, whether an RCF can ask or not."""
        assert potent.cli.main([str(folder)]) == 0
        control, solution = read_run(folder)
        request = replace(
            request_of(control, solution),
            spectrum=Spectrum(
                SPECTRUM.significant_height * self.lengths,
                SPECTRUM.peak_period * self.times,
                SPECTRUM.gamma,
            ),
            points=self.lengths * self.local(POINTS),
        )
        by_flags = labelled(outcome_of(request, solution), ())
        found = {}
        for group in GROUPS:
            own = where_possible(replace(request, results={}), solution, [group.name])
            if request.asks(group.name):
                found[group] = by_flags
            elif own.results:
                found[group] = labelled(outcome_of(own, solution), ())
        return found


def by_api(method):
    """The plain view with no deck: each set of results that the public API gives."""
    own = (
        {"cell_size": CELL_SIZE} if method.free_surface == "panels" else {"wave_span": RECORDS[1:]}
    )
    model = impulsea.solve(
        impulsea.Mesh(HULL),
        speed=method.speed,
        headings=HEADING,
        free_surface=method.free_surface,
        duration=RECORDS[0],
        velocities=True,
        **own,
    )
    loading = impulsea.Loading(
        centre_of_gravity=CENTRE, radii_of_gyration=RADII, damping=DAMPING, stiffness=STIFFNESS
    )
    waves = impulsea.RecordedWaves(View().waves(method.speed).elevations, STEP, at_body=True)
    found = [
        model.responses(FREQUENCIES, loading, drift=True, pressures=True, velocities=True),
        model.statistics(impulsea.SeaState(*astuple(SPECTRUM)), loading, points=POINTS),
        model.simulate(waves, loading, panels=PANELS, velocities=True),
        model.impulse_responses(),
    ]
    if not method.speed:
        by_haskind = model.with_forces(haskind_headings=HASKIND_HEADING)
        found += [by_haskind.impulse_responses(), by_haskind.responses(FREQUENCIES, loading)]
    return found
