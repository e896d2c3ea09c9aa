"""Equivalent linear damping, against closed forms, direct solutions and simulations."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ellipe

import impulsea
from impulsea_common.frozen import frozen_value
from impulsea_common.loading.inertia import rigid_mass
from respon.analysis import Analysis
from respon.dampers import Damper, Level
from respon.drift.momentum import MomentumDrift
from respon.local import wave_cases
from verify.decks import analyse

QUADRATIC, CUBIC = np.array([0, 0, 4e4, 0, 3e7, 0]), np.array([0, 0, 0, 0, 2e7, 0])
LOADING = impulsea.Loading(
    centre_of_gravity=-3,
    radii_of_gyration=(3, 3, 4),
    stiffness=[4e4, 0, 0, 0, 0, 0],
    damping=[6e4, 0, 0, 0, 0, 0],
    quadratic_damping=QUADRATIC,
    cubic_damping=CUBIC,
)


@pytest.fixture(scope="module")
def buoy():
    mesh = impulsea.generate_mesh("cylinder", radius=5, draft=5, panels=(12, 3, 2))
    return impulsea.solve(mesh, headings=[0], modes=["surge", "heave", "pitch"])


def level(covariance, gaussian):
    return Level(np.array(covariance, float)[None, None], gaussian)


@pytest.mark.parametrize("gaussian", [False, True])
def test_drag_along_a_line_is_the_closed_form(gaussian):
    along = np.array([2.0, -1.0, 2.0]) / 3
    expected = math.sqrt(8 / math.pi) * 2 if gaussian else 8 / (3 * math.pi) * math.sqrt(8)
    assert level([[4]], gaussian).quadratic().item() == pytest.approx(expected)
    assert level([[4]], gaussian).drag().item() == pytest.approx(expected, rel=1e-3)
    found = level(4 * np.outer(along, along), gaussian).drag()[0, 0] @ along
    assert found == pytest.approx(expected * along, rel=6e-3)


def test_drag_in_a_plane_and_in_a_current():
    # The mean speed is Rayleigh's in a round sea, and an elliptic integral round an ellipse.
    assert level(np.eye(2), True).drag()[0, 0] == pytest.approx(
        1.5 * math.sqrt(math.pi / 2) * np.eye(2), abs=2e-3
    )
    ellipse = level(np.diag([2.0, 0.5]), False).drag()[0, 0]
    assert np.trace(ellipse) == pytest.approx(8 / math.pi * ellipe(0.75), rel=1e-4)
    current = level(1e-6 * np.eye(2), True).drag(np.array([[0.0, 3.0]]))[0, 0]
    assert current == pytest.approx(np.diag([3.0, 6.0]), abs=1e-4)
    assert np.abs(level(np.zeros((2, 2)), True).drag()).max() < 1e-50


def test_raos_at_an_amplitude_match_a_simulation(buoy):
    frequencies, amplitude = np.arange(0.8, 1.5, 0.02), 0.8
    small = buoy.responses(frequencies, LOADING)
    assert any("give wave_amplitude" in warning for warning in small.warnings)
    linear = replace(LOADING, quadratic_damping=None, cubic_damping=None)
    assert (small["rao"].values == buoy.responses(frequencies, linear)["rao"].values).all()
    raos = buoy.responses(frequencies, LOADING, wave_amplitude=amplitude)
    assert not any("amplitude" in warning for warning in raos.warnings)
    for peak in np.abs(small["rao"].values[0, :, [2, 4]]).argmax(axis=1):
        period, expected = 2 * np.pi / frequencies[peak], raos["rao"].values[0, peak, ::2]
        assert (np.abs(small["rao"].values[0, peak, ::2] / expected)).max() > 1.3
        wave = impulsea.RegularWave(amplitude, period)
        run = buoy.simulate(wave, LOADING, duration=60 * period, step=period / 40)
        times, motions = run["simulation_time"].values[-400:], run["displacement"].values[-400:]
        found = np.exp(-1j * frequencies[peak] * times) @ motions[:, ::2] / 200 / amplitude
        assert np.abs(found / expected - 1).max() < 0.03
    rates = amplitude * frequencies[:, None] * np.abs(raos["rao"].values[0])
    assert np.einsum("wjj->wj", raos["equivalent_damping"].values[0]) == pytest.approx(
        8 / (3 * np.pi) * QUADRATIC * rates + 0.75 * CUBIC * rates**2, rel=1e-4
    )


@pytest.mark.parametrize("amplitude", [0, -1, "high", math.nan])
def test_a_bad_amplitude_is_refused(buoy, amplitude):
    with pytest.raises(impulsea.InputError, match="wave_amplitude"):
        buoy.responses([1.0], LOADING, wave_amplitude=amplitude)


@frozen_value
class Plate(Damper):
    """It feels the water's velocity along x and z, under the buoy."""

    point = np.array([0.3, 0.0, -0.6])

    @property
    def levers(self):
        return np.hstack([np.eye(3), np.cross(np.eye(3), self.point).T])[None, ::2]

    def water(self, train, wavenumbers):
        points = np.array([self.point] * 2)
        return train.velocity_along(wavenumbers, points, np.eye(3)[::2])[:, None]

    def equivalent(self, level):
        return 20 * np.einsum("ecm,secd->smed", self.levers, level.drag())


def test_drag_in_the_waters_own_velocity_solves_its_equations(buoy):
    solution = buoy._solution
    bare = analyse(solution, np.linspace(0.8, 1.5, 30) * solution.setting.scales.time)
    volume, plate = bare.structure.statics[0].volume, Plate()
    mass = rigid_mass(volume, np.zeros(3), np.eye(3) * volume ** (1 / 3))
    structure = replace(bare.structure, mass=mass, dampers=(plate,))
    parent = Analysis(solution, structure, bare.frequencies)
    water = plate.water(solution.setting.wave_train(0), parent.wavenumbers)[:, 0]
    variances = np.linspace(1e-3, 3e-3, 30)
    for analysis in (replace(parent, wave_amplitude=0.4), parent.in_sea({0: variances})):
        motions, gaussian = analysis.motions_at(0), analysis.wave_amplitude is None
        through = 1j * parent.frequencies[:, None] * motions @ plate.levers[0].T - water
        products = (through[:, :, None] * through[:, None].conj()).real
        covariance = np.tensordot(variances, products, 1)[None] if gaussian else 0.08 * products
        drag = plate.equivalent(Level(covariance[:, None], gaussian))[:, :, 0]
        forces = -(drag @ through[..., None])[..., 0]
        assert analysis.damper_forces(0) == pytest.approx(forces, rel=1e-3)
        expected = parent.motions_under(0, parent.diffraction_forces[0] + forces)
        assert motions == pytest.approx(expected, rel=1e-3)
        assert np.abs(motions / (parent.motions_at(0) + 1e-30) - 1)[:, 2].max() > 0.05


def test_the_drift_force_counts_what_the_equivalent_damping_absorbs(buoy):
    solution = buoy._solution
    bare = analyse(solution, [1.15 * solution.setting.scales.time], radii=(3, 3, 3))
    quadratic = replace(bare.structure, quadratic_damping=np.diag([0, 0, 40.0, 0, 0, 0]))
    damped = replace(bare, structure=quadratic, wave_amplitude=1.0)
    linear = replace(bare.structure, damping=damped.equivalent_damping(0)[0])
    found, expected, undamped = (
        (drift.forces(*cases), drift.pair_forces(cases)[:, 0, 0])
        for each in (damped, replace(bare, structure=linear), bare)
        for drift, cases in [(MomentumDrift(each), list(wave_cases(each, True)))]
    )
    assert np.array(found) == pytest.approx(np.array(expected), rel=1e-6, abs=1e-9)
    assert abs(found[0][0, 0] / undamped[0][0, 0] - 1) > 0.1
